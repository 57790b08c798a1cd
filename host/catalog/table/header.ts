// Finds the sheet and the row that have the column names.
import { quote, ShelfinkError } from "../../errors.js";
import { chooseColumns, headingsOf, missingColumns } from "../columns/choose.js";
import type { Choice, ColumnMap } from "../columns/choose.js";
import type { Heading } from "../columns/headings.js";
import { BEFORE_TAX, COST, foldHeading, keyOf, MINOR_UNITS, PRICE_WORD } from "../columns/headings.js";
import { MAX_COLUMNS, pastLimit, textOf, type FileRecord, type Sheet } from "../formats/sheet.js";

export interface HeaderOptions {
  /** The file's heading for any of shelfink's columns. An empty one leaves that column unused. */
  map?: ColumnMap;
  /** In a workbook that has products on several. */
  sheet?: string;
  /** In an export that has prices for several. */
  store?: string;
}

export interface Header {
  sheet: Sheet;
  number: number;
  /** With those that are empty. */
  headings: Heading[];
  choice: Choice;
  /** The row before it, which may name groups of columns. */
  above?: Header;
}

/** A title, an export's details or Excel's `sep=` line may come before the header. */
const SEARCHED_ROWS = 30;
const MOST_LISTED = 30;

export function listed(texts: string[]): string {
  const rest = texts.length > MOST_LISTED ? ` and ${texts.length - MOST_LISTED} more` : "";
  return texts.slice(0, MOST_LISTED).map(quote).join(", ") + rest;
}

export function asHeader(sheet: Sheet, { number, cells }: FileRecord, { map = {}, store }: HeaderOptions): Header {
  if (cells.length > MAX_COLUMNS) throw pastLimit(MAX_COLUMNS, "columns");
  const headings = headingsOf(Array.from(cells, textOf));
  return { sheet, number, headings, choice: chooseColumns(headings, map, store) };
}

export function isComplete({ choice }: Header, { map = {} }: HeaderOptions): boolean {
  return missingColumns(choice, map).length === 0;
}

function likeness({ headings, choice }: Header): number {
  return MAX_COLUMNS * Object.keys(choice.fields).length + headings.filter(({ text }) => /^\D+$/.test(text)).length;
}

function likeliest(headers: Header[]): Header | undefined {
  return headers.toSorted((first, second) => likeness(second) - likeness(first))[0];
}

/** The first row that has the required columns, or else the one that comes nearest. */
function headerOf(sheet: Sheet, options: HeaderOptions): Header | undefined {
  const tried: Header[] = [];
  sheet.read((record) => {
    if (record.cells.some(textOf)) tried.push({ ...asHeader(sheet, record, options), above: tried.at(-1) });
    return tried.length === 0 || (tried.length < SEARCHED_ROWS && !isComplete(tried.at(-1)!, options));
  });
  return tried.find((header) => isComplete(header, options)) ?? likeliest(tried);
}

function whyNone({ headings, choice, sheet }: Header, { map = {} }: HeaderOptions): string {
  const missing = missingColumns(choice, map);
  const column = missing.find((own) => map[own]) ?? missing[0];
  const texts = headings.map(({ text }) => text).filter(Boolean);
  const found = `${sheet.name ? `the columns of ${quote(sheet.name)}` : "its columns"} are ${listed(texts)}`;
  if (map[column]) return `it has no column ${quote(map[column])} for --map ${column}; ${found}`;
  const prices = column === "price" ? texts.map((text) => [text, foldHeading(text)]) : [];
  const cost = prices.find(([, folded]) => COST.test(folded));
  const net = prices.find(([, folded]) => PRICE_WORD.test(folded) && BEFORE_TAX.test(folded) && !COST.test(folded));
  const causes = [cost && `; ${quote(cost[0])} is a cost`, net && `; ${quote(net[0])} is before tax`].filter(Boolean);
  return `no header row has name and price: ${found}${causes.join("")}; name the right one with --map ${column}="My column"`;
}

/** A header may have two rows, such as `Price` over `net`, or `Purchase` over `Price`. `text` is the other one's. */
export function requirePlainPrice(text: string, row: number): void {
  if (/\d/.test(text) || ![COST, BEFORE_TAX, MINOR_UNITS].some((words) => words.test(foldHeading(text)))) return;
  throw new ShelfinkError(
    `row ${row} says that the price's column is ${quote(text)}; give the header one row, with a name for each column`,
  );
}

function sheetsToSearch(sheets: Sheet[], wanted: string | undefined): Sheet[] {
  if (wanted === undefined) return sheets.filter(({ isHidden }) => !isHidden);
  const names = sheets.flatMap(({ name }) => name ?? []);
  if (names.length === 0) throw new ShelfinkError("it is no workbook, so it has no sheet for --sheet");
  const name = names.find((own) => own === wanted) ?? names.find((own) => keyOf(own) && keyOf(own) === keyOf(wanted));
  if (name === undefined) throw new ShelfinkError(`it has no sheet ${quote(wanted)}; its sheets are ${listed(names)}`);
  return sheets.filter((sheet) => sheet.name === name);
}

export function findHeader(sheets: Sheet[], options: HeaderOptions): Header {
  const failures: ShelfinkError[] = [];
  const headers = sheetsToSearch(sheets, options.sheet).flatMap((sheet) => {
    try {
      return headerOf(sheet, options) ?? [];
    } catch (error) {
      // The wrong delimiter may well fail to parse, which only rules it out.
      if (!(error instanceof ShelfinkError) || !sheet.delimiter) throw error;
      failures.push(error);
      return [];
    }
  });
  const complete = headers.filter((header) => isComplete(header, options));
  const names = complete.flatMap(({ sheet }) => sheet.name ?? []);
  if (names.length > 1)
    throw new ShelfinkError(`the sheets ${listed(names)} each have products; choose with --sheet ${quote(names[0])}`);
  const header = likeliest(complete);
  if (header?.choice.doubt) throw new ShelfinkError(header.choice.doubt);
  if (header) {
    const [{ above, number }, price] = [header, header.choice.fields.price?.[0]];
    // The first column has titles.
    if (above?.number === number - 1 && price?.place && !options.map?.price)
      requirePlainPrice(above.headings[price.place]?.text ?? "", above.number);
    return header;
  }
  const nearest = likeliest(headers);
  if (failures.length > 0 && !Object.keys(nearest?.choice.fields ?? {}).length) throw failures[0];
  const hidden = sheets.filter(({ isHidden }) => isHidden).map(({ name }) => name!);
  const hint = hidden.length > 0 && !options.sheet ? `; hidden sheets need --sheet: ${listed(hidden)}` : "";
  throw new ShelfinkError((nearest ? whyNone(nearest, options) : "it is empty") + hint);
}
