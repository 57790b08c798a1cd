import type { ReadOptions } from "../catalog/catalog.js";
import { tagOf } from "../catalog/tag.js";
import { quote } from "../errors.js";
import { readCatalogAloud } from "./messages.js";

export function check(file: string, options: ReadOptions & { json?: boolean }): void {
  const { products, problems } = readCatalogAloud(file, options);
  if (options.json) {
    const listed = products.map(({ sku, name, price, currency, wasPrice = null, barcode = null }) => ({
      sku,
      name,
      price,
      currency,
      wasPrice,
      barcode,
    }));
    return console.log(JSON.stringify({ products: listed, problems }, null, 2));
  }
  for (const product of products) {
    const { name, price, notice, unitPrice, barcode } = tagOf(product, options.locale);
    console.log([quote(product.sku), name, price ?? notice, unitPrice ?? "-", barcode ?? "-"].join("\t"));
  }
  console.log(`products: ${products.length}, problems: ${problems.length}`);
}
