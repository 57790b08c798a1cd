// Reads a product file. The folders are its steps: `formats` gives sheets of cells, `columns` what each heading means,
// `table` rows that stand alone, and `products` what those say, with `values` to read each cell.
import { quote, ShelfinkError } from "../errors.js";
import type { Column } from "./columns/fields.js";
import { createAmounts } from "./products/amounts.js";
import { isDated } from "./products/periods.js";
import type { Product } from "./products/product.js";
import { createProductReader } from "./products/read-product.js";
import type { Findings } from "./products/remarks.js";
import { groupBy, withoutConflicts, type LostRow } from "./products/skus.js";
import type { Reason } from "./table/left-out.js";
import { listingsOf } from "./table/listings.js";
import type { Row } from "./table/rows.js";
import { foreignColumns, readTable, type Source, type TableOptions } from "./table/table.js";
import { currentSeconds, resolveTimeZone } from "./time-zone.js";
import { parseBarcode } from "./values/barcodes.js";
import { oneLine, parseSku } from "./values/cells.js";
import { dateStyleOf } from "./values/date-spellings.js";
import type { Calendar } from "./values/dates.js";

export type { Product };
export { describeRemark, type Remark } from "./products/remarks.js";

export interface Catalog extends Findings {
  products: Product[];
  /** The numbers of the rows that are not wrong, but are no product on sale. */
  leftOut: Partial<Record<Reason, number[]>>;
  source: Source;
  ignoredColumns: string[];
}

export interface ReadOptions extends TableOptions {
  /** For rows that name none. */
  currency?: string;
  /** For rows with no `qr`. `{sku}` and `{barcode}` are filled in. */
  qr?: string;
  /** What the price buys where a row is sold by weight and names no unit. The default is kg, or lb for US dollars. */
  weightUnit?: string;
  /** The shop's, by its IANA name. The default is the computer's. */
  timeZone?: string;
  /** In seconds since 1970; the default is the present. Periods that are over by then cannot clash or fill a label. */
  now?: number;
}

function readable(texts: string[], read: (text: string) => string): string[] {
  return texts.flatMap((text) => {
    try {
      return [read(text)];
    } catch {
      return [];
    }
  });
}

/** Whose row a bad one may have been. */
function asLost({ number: row, cells, faults, candidates }: Row): LostRow {
  const textsOf =
    candidates ?? ((column: Column): string[] => (cells[column] && !faults?.[column] ? [cells[column]] : []));
  const own = readable(textsOf("sku"), parseSku);
  const barcodes = candidates || own.length === 0 ? readable(textsOf("barcode"), parseBarcode) : [];
  const skus = [...own, ...barcodes];
  // Its other rows may have the SKU that it lacks.
  const names = own.length === 0 && (barcodes.length === 0 || cells.sku) ? textsOf("name").map(oneLine) : [];
  return { row, skus: skus.length === 0 && cells.id ? [cells.id] : skus, names };
}

function calendarFor(rows: Row[], { timeZone, locale }: ReadOptions): Calendar | undefined {
  const dates = new Set<string>();
  for (const { cells } of rows) {
    dates.add(cells.starts).add(cells.ends);
    if (cells.sale_price) dates.add(cells.sale_starts).add(cells.sale_ends);
  }
  dates.delete("");
  // A file with no dates can be read on a computer that does not know its zone.
  return dates.size > 0 ? { timeZone: resolveTimeZone(timeZone), style: dateStyleOf(locale, [...dates]) } : undefined;
}

/** A dated row that names no SKU cannot join its product, which would then miss the offer. */
function findStrayOffers(products: Product[], unnamed: Set<Product>): Set<Product> {
  const candidates = [...unnamed].filter(isDated);
  const names = new Set(candidates.map(({ name }) => name));
  const namesakes = groupBy(
    products.filter(({ name }) => names.has(name)),
    ({ name }) => name,
  );
  return new Set(candidates.filter(({ name, sku }) => namesakes.get(name)!.some((other) => other.sku !== sku)));
}

function finishRemarks({ problems, warnings, source }: Catalog): void {
  const foreign = new Map(foreignColumns(source));
  for (const remarks of [problems, warnings]) {
    remarks.sort((first, second) => first.row - second.row);
    for (const remark of remarks) {
      const headings = remark.column && foreign.get(remark.column);
      if (headings?.length === 1) remark.heading = headings[0];
    }
  }
}

/** Reads a product file. A bad row becomes a problem and the good ones go on; an unreadable file throws. */
export function readCatalog(path: string, options: ReadOptions = {}): Catalog {
  const { rows: all, choice, source, ignoredColumns } = readTable(path, options);
  if (all.length === 0) throw new ShelfinkError(`${path} has a header and no products`);
  const assumed = new Set<string>();
  const { rows, leftOut } = listingsOf(all, choice, ({ cells }) => {
    if (options.weightUnit) return options.weightUnit;
    const unit = (cells.currency || options.currency)?.toUpperCase() === "USD" ? "lb" : "kg";
    assumed.add(`goods sold by weight name no unit, so they are priced per ${unit}; --weight-unit gives another`);
    return unit;
  });
  source.warnings.push(...assumed);

  const [calendar, now] = [calendarFor(rows, options), options.now ?? currentSeconds()];
  const catalog: Catalog = {
    ...{ products: [], problems: [], warnings: [], withheld: [], leftOut: {} },
    ...{ source, ignoredColumns, timeZone: calendar?.timeZone },
  };
  const lost: LostRow[] = [];
  for (const { row, reason } of leftOut) {
    (catalog.leftOut[reason] ??= []).push(row.number);
    if (reason !== "priced at the till") continue;
    const message = `${quote(row.cells.name)} has a variable price, so it gets no tag`;
    catalog.warnings.push({ row: row.number, column: "price", message });
    lost.push({ ...asLost(row), names: [] });
  }

  const amounts = createAmounts(rows, choice, options);
  const readProducts = createProductReader({ ...options, amounts, calendar, now, system: choice.system }, catalog);
  const products: Product[] = [];
  const unnamed = new Set<Product>();
  for (const row of rows) {
    const own = readProducts(row);
    if (own.length === 0) lost.push(asLost(row));
    else if (own[0].sku === `row-${row.number}`) unnamed.add(own[0]);
    products.push(...own);
  }
  const strays = findStrayOffers(products, unnamed);
  for (const { row, name } of strays) {
    const message = `is needed, because the row has dates and another row is also named ${quote(name)}`;
    catalog.problems.push({ row, column: "sku", message });
    lost.push({ row, skus: [], names: [name] });
  }
  const candidates = products.filter((product) => !strays.has(product));
  catalog.products = withoutConflicts(candidates, lost, catalog, now);
  finishRemarks(catalog);
  return catalog;
}
