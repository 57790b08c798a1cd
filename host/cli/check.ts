import type { Catalog, Product, ReadOptions } from "../catalog/catalog.js";
import { describePeriod, endOf, isDated, startOf } from "../catalog/products/periods.js";
import { tagOf } from "../catalog/tag.js";
import { currentSeconds, isoTime } from "../catalog/time-zone.js";
import { quote } from "../errors.js";
import { readCatalogAloud } from "./messages.js";
import { printRows } from "./print-rows.js";

/** While a row's sale holds, it stands for the row: its old price is the row's regular one. */
function withoutOutbid(products: Product[], now: number): Product[] {
  return products.filter((product, index) => {
    const sale = products[index + 1];
    return !(sale?.row === product.row && sale.sku === product.sku && !isDated(product) && startOf(sale) <= now);
  });
}

function jsonOf({ products, problems, timeZone }: Catalog): string {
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
  return JSON.stringify({ products: listed, problems, timeZone }, null, 2);
}

function printTable({ products, problems, timeZone }: Catalog, locale: string | undefined, now: number): void {
  const rows = products.map((product) => {
    const { name, price, notice, unitPrice, per = "", barcode } = tagOf(product, locale);
    const cells = [quote(product.sku), name, price ? price + per : notice, unitPrice, barcode];
    if (isDated(product)) cells.push(describePeriod(product, timeZone) + (endOf(product) <= now ? " (over)" : ""));
    return cells;
  });
  printRows(rows);
  console.log(`products: ${new Set(products.map(({ sku }) => sku)).size}, problems: ${problems.length}`);
}

export function check(file: string, options: ReadOptions & { json?: boolean }): void {
  const now = currentSeconds();
  const catalog = readCatalogAloud(file, { ...options, now });
  const listed = { ...catalog, products: withoutOutbid(catalog.products, now) };
  if (options.json) console.log(jsonOf(listed));
  else printTable(listed, options.locale, now);
}
