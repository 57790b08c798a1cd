import { parse } from "lossless-json";
import { messageOf, quote, ShelfinkError } from "../../errors.js";
import { foldHeading } from "../columns/headings.js";
import { withoutExponent, withoutFloatError } from "./decimals.js";
import { isEmpty, MAX_COLUMNS, MAX_ROWS, pastLimit, textOf, type Cell, type FileRecord, type Sheet } from "./sheet.js";

type JsonObject = Record<string, unknown>;

const MAX_VALUES = 4_000_000;
const DEEPEST_COLUMN = 3;
const MOST_NAMED = 5;
const LIST_NAMES = ["products", "items", "data", "rows", "records", "results"];
const WANTED = 'give a list of products, such as [{"name": "Tea", "price": "1.99"}]';
const REPEATED: Cell = { text: "", fault: "is given twice, with different values: keep one" };

/** Keeps the digits that `JSON.parse` would round. */
class JsonNumber {
  constructor(readonly text: string) {}
}

function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !(value instanceof JsonNumber) && !Array.isArray(value);
}

export function looksLikeJson(utf8: Buffer): boolean {
  // Comments and fences are not JSON, but its parser gives the better message.
  return /^\s*(```json|(\/\/.*\s+)*(\[\s*([[\]{"\d/]|null|$)|\{\s*(["'}/]|$)))/.test(utf8.toString("utf8", 0, 1000));
}

/** The parser builds every value before they could be counted. A comma inside text makes this count high. */
function requireWithinLimits(text: string): void {
  const marks = /[,[{]/g;
  for (let values = 0; marks.test(text); values++) if (values > MAX_VALUES) throw pastLimit(MAX_VALUES, "values");
}

function parseValue(text: string, firstLine: number): unknown {
  try {
    return parse(text, null, { parseNumber: (digits) => new JsonNumber(digits), onDuplicateKey: () => REPEATED });
  } catch (error) {
    if (error instanceof RangeError) throw new ShelfinkError("its JSON is nested too deeply");
    const cause = messageOf(error).replace(
      /at position (\d+)$/,
      (_, offset) => `in line ${firstLine + text.slice(0, Number(offset)).split("\n").length - 1}`,
    );
    throw new ShelfinkError(`it is not valid JSON: ${cause}`);
  }
}

/** One value, or JSON Lines: an object on each line. */
function parseDocument(text: string): unknown {
  if (!/^\s*\{.*\}\s*[\r\n]\s*\{/.test(text)) return parseValue(text, 1);
  return text.split(/\r\n?|\n/).flatMap((line, index) => (line.trim() ? [parseValue(line, index + 1)] : []));
}

/** The products, and the currency that stands beside their list. `passedOver` gets the names of other lists. */
function listIn(document: unknown, passedOver: string[], depth: number = 0): { list: unknown[]; currency?: unknown } {
  if (Array.isArray(document)) return { list: document };
  if (!isObject(document) || depth > DEEPEST_COLUMN) throw new ShelfinkError(WANTED);
  if (Array.isArray(document.products) && Array.isArray(document.problems))
    throw new ShelfinkError("it is a report from check, whose prices are in minor units; give the product file");
  const keys = Object.keys(document);
  const holders = keys.filter((key) => Array.isArray(document[key]) || isObject(document[key]));
  const lists = holders.filter((key) => Array.isArray(document[key]) && isObject(document[key][0]));
  const named = holders.filter((key) => LIST_NAMES.includes(key.toLowerCase()));
  const isProduct = keys.some((key) => /price|variants/i.test(key));
  const found = named.length > 0 ? named : isProduct ? [] : lists.length > 0 ? lists : holders;
  if (found.length === 0) return { list: [document] };
  if (found.length > 1)
    throw new ShelfinkError(`it has several lists, ${found.slice(0, MOST_NAMED).map(quote).join(", ")}; ${WANTED}`);
  const currency = document[keys.find((key) => key.toLowerCase() === "currency") ?? "currency"];
  passedOver.push(...lists.filter((key) => key !== found[0]).slice(0, MOST_NAMED));
  return { currency, ...listIn(document[found[0]], passedOver, depth + 1) };
}

function cellOf(value: unknown): Cell {
  if (value === REPEATED) return REPEATED;
  if (value instanceof JsonNumber) {
    const expanded = withoutExponent(value.text);
    const digits = withoutFloatError(expanded ?? value.text);
    return { digits, text: expanded ? value.text : digits.replace(/\.0+$/, "") };
  }
  if (typeof value !== "object") return String(value ?? "");
  if (value === null || Object.keys(value).length === 0) return "";
  // Odoo gives a unit or a currency as its id and its name.
  if (
    Array.isArray(value) &&
    value.length === 2 &&
    value[0] instanceof JsonNumber &&
    typeof value[1] === "string" &&
    !/\d/.test(value[1])
  )
    return value[1];
  return { text: "", fault: `is ${Array.isArray(value) ? "a list" : "an object"}, where text or a number is needed` };
}

/** Gives each key a column, whatever its letter case. A nested key is a column such as `price.amount`. */
class Columns {
  readonly headings: string[] = [];
  private readonly byKey = new Map<string, number>();
  private readonly byFolded = new Map<string, number>();

  private placeOf(key: string): number {
    if (!this.byKey.has(key)) {
      if (this.byKey.size >= MAX_COLUMNS) throw pastLimit(MAX_COLUMNS, "columns");
      const folded = foldHeading(key);
      if (!this.byFolded.has(folded)) this.byFolded.set(folded, this.headings.push(key) - 1);
      this.byKey.set(key, this.byFolded.get(folded)!);
    }
    return this.byKey.get(key)!;
  }

  cellsOf(object: JsonObject, cells: Cell[] = [], path: string[] = []): Cell[] {
    for (const [key, value] of Object.entries(object)) {
      if (value !== REPEATED && isObject(value) && path.length < DEEPEST_COLUMN) {
        this.cellsOf(value, cells, [...path, key]);
        continue;
      }
      const [place, cell] = [this.placeOf(path.length > 0 ? [...path, key].join(".") : key), cellOf(value)];
      if (isEmpty(cells[place])) cells[place] = cell;
      else if (!isEmpty(cell) && textOf(cell) !== textOf(cells[place])) cells[place] = REPEATED;
    }
    return cells;
  }
}

/** A product with a list of `variants`, as Shopify gives it, is one row for each. */
function variantsOf(product: JsonObject): JsonObject[] {
  const { variants, ...shared } = product;
  if (!Array.isArray(variants) || variants.length === 0 || !variants.every(isObject)) return [product];
  return variants.map(({ title, name, ...own }) => ({ ...shared, ...own, variant: title ?? name }));
}

function recordsOf(list: unknown[], currency: unknown): FileRecord[] {
  if (list.every(Array.isArray)) return list.map((row, index) => ({ number: index + 1, cells: row.map(cellOf) }));
  const columns = new Columns();
  const records = list.flatMap((item, index): FileRecord[] => {
    const number = index + 1;
    // A large file is not held twice.
    list[index] = null;
    if (!isObject(item)) return [{ number, cells: [], fault: "is not an object with a name and a price" }];
    const product = currency ? { currency, ...item } : item;
    return variantsOf(product).map((variant) => ({ number, cells: columns.cellsOf(variant) }));
  });
  return [{ number: 0, cells: columns.headings }, ...records];
}

/** Products are numbered from 1, in the order of their list. */
export function readJson(text: string): { sheet: Sheet; ignoredLists: string[] } {
  requireWithinLimits(text);
  const passedOver: string[] = [];
  const { list, currency } = listIn(parseDocument(text), passedOver);

  if (list.length === 0) throw new ShelfinkError("its list of products is empty");
  if (list.length > MAX_ROWS) throw pastLimit(MAX_ROWS, "rows");
  const records = recordsOf(list, currency);
  return { sheet: { read: (visit) => void records.every(visit) }, ignoredLists: passedOver };
}
