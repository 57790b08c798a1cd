import type { ReadOptions } from "../catalog/catalog.js";
import { describePeriod, endOf, isDated } from "../catalog/periods.js";
import { tagOf } from "../catalog/tag.js";
import { currentSeconds, isoTime } from "../catalog/time-zone.js";
import { quote } from "../errors.js";
import { readCatalogAloud } from "./messages.js";

export function check(file: string, options: ReadOptions & { json?: boolean }): void {
  const { products, problems, timeZone } = readCatalogAloud(file, options);
  if (options.json) {
    const timeOf = (seconds?: number): string | null => (seconds ? isoTime(timeZone, seconds) : null);
    const listed = products.map(({ sku, name, price, currency, wasPrice = null, barcode = null, starts, ends }) => ({
      sku,
      name,
      price,
      currency,
      wasPrice,
      barcode,
      ...(timeZone && { starts: timeOf(starts), ends: timeOf(ends) }),
    }));
    return console.log(JSON.stringify({ products: listed, problems, timeZone }, null, 2));
  }
  for (const product of products) {
    const { name, price, notice, unitPrice, barcode } = tagOf(product, options.locale);
    const cells = [quote(product.sku), name, price ?? notice, unitPrice ?? "-", barcode ?? "-"];
    if (isDated(product))
      cells.push(describePeriod(product, timeZone) + (endOf(product) <= currentSeconds() ? " (over)" : ""));
    console.log(cells.join("\t"));
  }
  console.log(`products: ${new Set(products.map(({ sku }) => sku)).size}, problems: ${problems.length}`);
}
