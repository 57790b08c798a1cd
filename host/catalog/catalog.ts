import { quote, ShelfinkError } from "../errors.js";
import { createAmounts } from "./amounts.js";
import { parseBarcode } from "./barcodes.js";
import { oneLine, parseSku } from "./cells.js";
import type { Column } from "./columns/fields.js";
import { dateStyleOf } from "./date-spellings.js";
import type { Calendar } from "./dates.js";
import type { Reason } from "./left-out.js";
import { listingsOf } from "./listings.js";
import { isDated, type Period } from "./periods.js";
import { createProductReader } from "./product.js";
import type { Quantity } from "./quantity.js";
import type { Row } from "./rows.js";
import { groupBy, withoutConflicts, type LostRow } from "./skus.js";
import { foreignColumns, readTable, type Source, type TableOptions } from "./table.js";
import { currentSeconds, resolveTimeZone } from "./time-zone.js";

/** One row, or a row's sale. With `starts` or `ends` it holds only then, and `planOf` tells what a shelf shows. */
export interface Product extends Period {
  row: number;
  sku: string;
  name: string;
  brand?: string;
  description?: string;
  /** In whole minor units. */
  price: number;
  currency: string;
  wasPrice?: number;
  deal?: string;
  notice?: string;
  quantity?: Quantity;
  /** Then `quantity` is what the price buys, and not the size of a pack. */
  isSoldByWeight?: boolean;
  /** A UPC-A has its 13-digit form. */
  barcode?: string;
  qr?: string;
  /** "regular", or a layout of the user's own. The others follow from the fields. */
  layout?: string;
  /** The text of the second page. */
  details?: string;
}

export interface Remark {
  row: number;
  column: Column | null;
  /** What the file calls the column, if that is something else. */
  heading?: string;
  message: string;
}

export interface Catalog {
  products: Product[];
  /** Something is wrong in the file. Its row is left out, or at least the barcode. */
  problems: Remark[];
  /** The tag is right, but shows less than the row holds. */
  warnings: Remark[];
  /** The SKUs that a bad row has, or may have. None of them is in `products`. */
  withheld: string[];
  /** The numbers of the rows that are not wrong, but are no product on sale. */
  leftOut: Partial<Record<Reason, number[]>>;
  source: Source;
  ignoredColumns: string[];
  /** The zone in which the dates were read. None if the file has no dates. */
  timeZone?: string;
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

export function describeRemark({ row, column, heading, message }: Remark): string {
  return `row ${row}${column ? `, ${column}` : ""}${heading ? ` (${quote(heading)})` : ""}: ${message}`;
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
