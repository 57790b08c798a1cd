import { quote, ShelfinkError } from "../errors.js";
import { clipText, parseBarcode, parseLink, parseText } from "./cells.js";
import { dateStyleOf } from "./date-spellings.js";
import { isAtMidnight, parseInstant, type Calendar } from "./dates.js";
import { parseCurrency, parsePrice } from "./money.js";
import type { Period } from "./periods.js";
import { inUnit, parseQuantity, parseSellingUnit, pricePerUnit, type Quantity } from "./quantity.js";
import { withoutConflicts, type LostRow } from "./skus.js";
import { readTable, type Column, type Row } from "./table.js";
import { currentSeconds, resolveTimeZone } from "./time-zone.js";

/** One row. With `starts` or `ends` it holds only then, and `planOf` tells what a shelf shows. */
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
  message: string;
}

export interface Catalog {
  products: Product[];
  /** Something is wrong in the file. Its row is left out, or at least the barcode. */
  problems: Remark[];
  /** The tag is right, but shows less than the row holds. */
  warnings: Remark[];
  ignoredColumns: string[];
  /** The zone in which the dates were read. None if the file has no dates. */
  timeZone?: string;
}

export interface ReadOptions {
  /** For rows that name none. */
  currency?: string;
  locale?: string;
  /** For rows with no `qr`. `{sku}` and `{barcode}` are filled in. */
  qr?: string;
  /** The shop's, by its IANA name. The default is the computer's. */
  timeZone?: string;
  /** In seconds since 1970; the default is the present. Periods that are over by then cannot clash or fill a label. */
  now?: number;
}

export function describeRemark({ row, column, message }: Remark): string {
  return `row ${row}${column ? `, ${column}` : ""}: ${message}`;
}

/** The built-in layouts, by their spellings without punctuation, with the column that each needs. */
const LAYOUT_NEEDS = new Map<string, Column | undefined>([
  ["offer", "was_price"],
  ["multibuy", "deal"],
  ["weight", undefined],
  ["soldbyweight", undefined],
  ["notice", undefined],
]);
const USUAL_NOTICE = "Out of stock";

function requireUnitPrice(price: number, size: Quantity, text: string): Quantity {
  if (pricePerUnit(price, size) === 0n) throw new ShelfinkError(`${quote(text)} makes it round to zero`);
  return size;
}

function readProduct(
  { number: row, cells }: Row,
  options: ReadOptions,
  catalog: Catalog,
  calendar: Calendar | undefined,
): Product | undefined {
  const attempt = <T>(
    column: Column,
    remarks: Remark[],
    read: (text: string) => T,
    lead: string = "",
  ): T | undefined => {
    try {
      return read(cells[column]);
    } catch (error) {
      if (!(error instanceof ShelfinkError)) throw error;
      remarks.push({ row, column, message: lead + error.message });
      return undefined;
    }
  };
  const { problems, warnings } = catalog;

  const name = attempt("name", problems, parseText);
  const currency = attempt("currency", problems, (text) => {
    if (!text && !options.currency) throw new ShelfinkError("is not given: fill it in, or use --currency");
    return parseCurrency(text || options.currency!);
  });
  if (!currency) return undefined;
  const readPrice = (text: string): number => parsePrice(text, currency, options.locale);
  const price = attempt("price", problems, readPrice);
  const wasPrice = cells.was_price ? attempt("was_price", problems, readPrice) : undefined;
  if (!name || !price || (cells.was_price && !wasPrice)) return undefined;

  const warn = (column: Column, message: string): unknown => warnings.push({ row, column, message });
  const optional = <T>(column: Column, remarks: Remark[], read: (text: string) => T, lead?: string): T | undefined =>
    cells[column] ? attempt(column, remarks, read, lead) : undefined;

  const layout = cells.layout.toLowerCase().replace(/[^a-z]/g, "");
  // These change what the price means, so a row with a bad one is left out.
  const faultsBefore = problems.length;
  const deal = optional("deal", problems, parseText);
  const notice = optional("notice", problems, parseText) ?? (layout === "notice" ? USUAL_NOTICE : undefined);
  const isSoldByWeight = /^(soldby)?weight$/.test(layout) || /^(\/|per\b|(kg|lb)$)/i.test(cells.quantity);
  let quantity = isSoldByWeight
    ? attempt("quantity", problems, (text) => parseSellingUnit(text, options.locale))
    : undefined;
  const [starts, ends] = (["starts", "ends"] as const).map((column) =>
    optional(column, problems, (text) => parseInstant(text, column, calendar!)),
  );
  if (starts && ends && ends <= starts) {
    const message = `${quote(cells.ends)} is not after the start, ${quote(cells.starts)}: correct one of them`;
    problems.push({ row, column: "ends", message });
  }
  if (problems.length > faultsBefore) return undefined;

  const lead = "no unit price: ";
  const readSize = (text: string): Quantity => requireUnitPrice(price, parseQuantity(text, options.locale), text);
  const size = quantity ?? optional("quantity", warnings, readSize, lead);
  const readUnit = (text: string): Quantity => requireUnitPrice(price, inUnit(size!, text), text);
  quantity = (size && optional("unit_price_per", warnings, readUnit, `the unit price is per ${size.unit}: `)) ?? size;

  const barcode = optional("barcode", problems, parseBarcode);
  const sku = cells.sku || barcode || `row-${row}`;
  const readLink = (text: string): string | undefined =>
    text ? parseLink(text) : parseLink(options.qr!, { sku, barcode });
  const qr = cells.qr || options.qr ? attempt("qr", warnings, readLink, "no QR code: ") : undefined;

  if (wasPrice && wasPrice <= price) warn("was_price", "is not above the price, so the tag shows no offer");
  const needed = LAYOUT_NEEDS.get(layout);
  if (needed && !cells[needed])
    warn("layout", `${quote(cells.layout)} needs the column ${needed}, so the tag is a regular one`);
  if (ends && isAtMidnight(cells.ends, calendar!))
    warn("ends", `${quote(cells.ends)} is when that day begins: leave the time out to include the day`);
  return {
    row,
    sku,
    name,
    brand: clipText(cells.brand),
    description: clipText(cells.description),
    price,
    currency,
    wasPrice,
    deal,
    notice,
    quantity,
    isSoldByWeight,
    barcode,
    qr,
    layout: layout === "regular" ? layout : LAYOUT_NEEDS.has(layout) ? undefined : cells.layout || undefined,
    details: clipText(cells.details),
    starts,
    ends,
  };
}

function barcodeIn(text: string): string[] {
  try {
    return [parseBarcode(text)];
  } catch {
    return [];
  }
}

/** Whose row a bad one may have been. */
function asLost({ number: row, cells, candidates }: Row): LostRow {
  const textsOf = candidates ?? ((column: Column): string[] => [cells[column]].filter(Boolean));
  const barcodes = candidates || !cells.sku ? textsOf("barcode").flatMap(barcodeIn) : [];
  return {
    row,
    skus: [...textsOf("sku"), ...barcodes],
    mayBeDated: [...textsOf("starts"), ...textsOf("ends")].length > 0,
  };
}

function calendarFor(rows: Row[], { timeZone, locale }: ReadOptions): Calendar | undefined {
  const dates = rows.flatMap(({ cells, damage }) => (damage ? [] : [cells.starts, cells.ends])).filter(Boolean);
  // A file with no dates can be read on a computer that does not know its zone.
  return dates.length > 0 ? { timeZone: resolveTimeZone(timeZone), style: dateStyleOf(locale, dates) } : undefined;
}

/** Reads a product file. A bad row becomes a problem and the good ones go on; an unreadable file throws. */
export function readCatalog(path: string, options: ReadOptions = {}): Catalog {
  const { rows, ignoredColumns } = readTable(path);
  if (rows.length === 0) throw new ShelfinkError(`${path} has a header and no products`);
  const calendar = calendarFor(rows, options);
  const catalog: Catalog = { products: [], problems: [], warnings: [], ignoredColumns, timeZone: calendar?.timeZone };
  const products: Product[] = [];
  const lost: LostRow[] = [];
  for (const row of rows) {
    if (row.damage) catalog.problems.push({ row: row.number, column: null, message: row.damage });
    const product = row.damage ? undefined : readProduct(row, options, catalog, calendar);
    if (product) products.push(product);
    else lost.push(asLost(row));
  }
  catalog.products = withoutConflicts(products, lost, catalog, options.now ?? currentSeconds());
  for (const remarks of [catalog.problems, catalog.warnings]) remarks.sort((a, b) => a.row - b.row);
  return catalog;
}
