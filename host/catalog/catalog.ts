import { isDeepStrictEqual } from "node:util";
import { MAX_FIELD_LENGTH } from "../../firmware/label/tag.js";
import { isEan13 } from "../../firmware/layout/ean13.js";
import { quote, ShelfinkError } from "../errors.js";
import { missingCharacters, parseCurrency, parsePrice } from "./money.js";
import { parseQuantity, pricePerUnit, type Quantity } from "./quantity.js";
import { readTable, type Column, type Row } from "./table.js";

export interface Product {
  row: number;
  sku: string;
  name: string;
  /** In whole minor units. */
  price: number;
  currency: string;
  wasPrice?: number;
  quantity?: Quantity;
  /** 13 digits. */
  barcode?: string;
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
}

/** These would change what a price means, so each use gets a warning. */
const NOT_DRAWN: Column[] = ["was_price", "starts", "ends", "layout"];

function parseName(text: string): string {
  const name = text
    .normalize("NFC")
    .replace(/\p{Cf}/gu, "")
    .replace(/[\p{Cc}\s]+/gu, " ")
    .trim();
  if (!name) throw new ShelfinkError("is empty");
  if (name.length > MAX_FIELD_LENGTH) throw new ShelfinkError(`is over ${MAX_FIELD_LENGTH} characters`);
  return name;
}

function parseBarcode(text: string): string {
  // A UPC-A has the same bars as the EAN-13 that starts with a zero.
  const digits = text.replace(/\s/g, "").replace(/^\d{12}$/, "0$&");
  if (isEan13(digits)) return digits;
  const cause = /^\d{13}$/.test(digits) ? "has a wrong check digit" : "is not an EAN-13 or a UPC-A";
  throw new ShelfinkError(`${quote(text)} ${cause}, so it is left off the tag`);
}

function parseSize(text: string, price: number, locale: string | undefined): Quantity {
  const size = parseQuantity(text, locale);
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

  const name = attempt("name", problems, parseName);
  const currency = attempt("currency", problems, (text) => {
    if (!text && !options.currency) throw new ShelfinkError("is not given: fill it in, or use --currency");
    return parseCurrency(text || options.currency!);
  });
  if (!currency) return undefined;
  const readPrice = (text: string): number => parsePrice(text, currency, options.locale);
  const price = attempt("price", problems, readPrice);
  const wasPrice = cells.was_price ? attempt("was_price", problems, readPrice) : undefined;
  if (!name || !price || (cells.was_price && !wasPrice)) return undefined;

  // An EAN-8 is no fault of the file's, though the label cannot draw it.
  const barcodeRemarks = /^\d{8}$/.test(cells.barcode) ? warnings : problems;
  const barcode = cells.barcode ? attempt("barcode", barcodeRemarks, parseBarcode) : undefined;
  const readSize = (text: string): Quantity => parseSize(text, price, options.locale);
  const quantity = cells.quantity ? attempt("quantity", warnings, readSize, "no unit price: ") : undefined;
  const missing = missingCharacters(name).join("");
  if (missing)
    warnings.push({
      row,
      column: "name",
      message: `the label draws boxes for ${quote(missing)}; use Western European letters`,
    });
  for (const column of NOT_DRAWN) {
    if (cells[column] && cells[column] !== "regular")
      warnings.push({ row, column, message: "has no effect: the tag shows the row's price as a regular one" });
  }
  return { row, sku: cells.sku || barcode || `row-${row}`, name, price, currency, wasPrice, quantity, barcode };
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
