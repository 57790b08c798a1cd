import { isDeepStrictEqual } from "node:util";
import { quote, ShelfinkError } from "../errors.js";
import { clipText, parseBarcode, parseLink, parseText } from "./cells.js";
import { parseCurrency, parsePrice } from "./money.js";
import { inUnit, parseQuantity, parseSellingUnit, pricePerUnit, type Quantity } from "./quantity.js";
import { readTable, type Column, type Row } from "./table.js";

export interface Product {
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
}

export interface ReadOptions {
  /** For rows that name none. */
  currency?: string;
  locale?: string;
  /** For rows with no `qr`. `{sku}` and `{barcode}` are filled in. */
  qr?: string;
}

/** These would change when a price holds, so each use gets a warning. */
const NOT_ACTED_ON: Column[] = ["starts", "ends"];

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

function readProduct({ number: row, cells }: Row, options: ReadOptions, catalog: Catalog): Product | undefined {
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
  for (const column of NOT_ACTED_ON)
    if (cells[column]) warn(column, "has no effect: the tag shows the row's price at once");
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
  };
}

/** Where two rows claim one SKU there is no telling which is right, so neither is kept. An exact repeat is dropped. */
function withoutConflicts(products: Product[], problems: Remark[]): Product[] {
  const bySku = new Map<string, Product[]>();
  for (const product of products) {
    if (!bySku.has(product.sku)) bySku.set(product.sku, []);
    bySku.get(product.sku)!.push(product);
  }
  return [...bySku.values()].flatMap(([first, ...others]) => {
    if (others.every((other) => isDeepStrictEqual({ ...other, row: first.row }, first))) return [first];
    for (const { row, sku } of [first, ...others]) {
      const rival = row === first.row ? others[0].row : first.row;
      problems.push({ row, column: "sku", message: `${quote(sku)} is also in row ${rival}, and its rows differ` });
    }
    return [];
  });
}

/** Reads a product file. A bad row becomes a problem and the good ones go on; an unreadable file throws. */
export function readCatalog(path: string, options: ReadOptions = {}): Catalog {
  const { rows, ignoredColumns } = readTable(path);
  if (rows.length === 0) throw new ShelfinkError(`${path} has a header and no products`);
  const catalog: Catalog = { products: [], problems: [], warnings: [], ignoredColumns };
  const products = rows.flatMap((row) => {
    if (!row.damage) return readProduct(row, options, catalog) ?? [];
    catalog.problems.push({ row: row.number, column: null, message: row.damage });
    return [];
  });
  catalog.products = withoutConflicts(products, catalog.problems);
  catalog.problems.sort((a, b) => a.row - b.row);
  return catalog;
}
