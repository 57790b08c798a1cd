import { parse } from "csv-parse/sync";
import { messageOf, quote, ShelfinkError } from "../errors.js";
import { decodeText, readUserFile } from "../files.js";

const COLUMNS = [
  "sku",
  "name",
  "brand",
  "description",
  "price",
  "currency",
  "was_price",
  "deal",
  "notice",
  "quantity",
  "unit_price_per",
  "barcode",
  "qr",
  "starts",
  "ends",
  "layout",
  "details",
] as const;
export type Column = (typeof COLUMNS)[number];

export interface Row {
  /** As a spreadsheet numbers it, from 1. */
  number: number;
  /** Trimmed, and empty where the file has no such column. */
  cells: Record<Column, string>;
  /** Set where the cells may have slipped into the wrong columns. */
  damage?: string;
  /** With damage: each cell that may have been meant for a column. */
  candidates?: (column: Column) => string[];
}

export interface Table {
  rows: Row[];
  ignoredColumns: string[];
}

const MAX_FILE_BYTES = 32 * 1024 * 1024;
const DELIMITERS = [",", ";", "\t"];
/** A title or Excel's `sep=` line may come before the header. */
const HEADER_SEARCH_ROWS = 10;

function columnName(heading: string): string {
  return heading
    .trim()
    .toLowerCase()
    .replace(/[\s-]+/g, "_");
}

function isHeader(record: string[]): boolean {
  const names = record.map(columnName);
  return names.includes("name") && names.includes("price");
}

function parseRecords(text: string, delimiter: string): string[][] {
  const record_delimiter = ["\r\n", "\n", "\r"];
  return parse(text, { delimiter, record_delimiter, relax_column_count: true, relax_quotes: true, trim: true });
}

/** The delimiter that shows a header. Trying the wrong one may well fail to parse, which only rules it out. */
function findDelimiter(text: string): string | undefined {
  const firstLines = text.split(/\r\n|\n|\r/, HEADER_SEARCH_ROWS);
  return DELIMITERS.find((delimiter) =>
    firstLines.some((line) => {
      try {
        return parseRecords(line, delimiter).some(isHeader);
      } catch {
        return false;
      }
    }),
  );
}

/** A cell slips by no more than the number of cells too many or too few. */
function candidatesFor(column: Column, header: string[], record: string[]): string[] {
  const [place, slip] = [header.indexOf(column), record.length - header.length];
  if (place < 0) return [];
  const near =
    place === 0 ? [record[0]] : record.slice(Math.max(0, place + Math.min(slip, 0)), place + Math.max(slip, 0) + 1);
  return near.map((cell) => cell.trim()).filter(Boolean);
}

/** Reads a CSV or TSV file that has shelfink's own column names. */
export function readTable(path: string): Table {
  const wanted = "a CSV file with the columns name and price";
  const text = decodeText(readUserFile(path, MAX_FILE_BYTES, wanted), path);
  const delimiter = findDelimiter(text);
  let records: string[][];
  try {
    records = delimiter ? parseRecords(text, delimiter) : [];
  } catch (error) {
    throw new ShelfinkError(`cannot read ${path} as CSV: ${messageOf(error)}`);
  }
  const headerIndex = records.findIndex(isHeader);
  if (headerIndex < 0) {
    throw new ShelfinkError(
      `cannot read ${path}: no header row has name and price; the columns are ${COLUMNS.join(", ")}`,
    );
  }
  const header = records[headerIndex].map(columnName);
  const repeated = COLUMNS.find((column) => header.indexOf(column) !== header.lastIndexOf(column));
  if (repeated) throw new ShelfinkError(`cannot read ${path}: it has two columns named ${quote(repeated)}; keep one`);

  const rows = records.flatMap((record, index): Row[] => {
    if (index <= headerIndex || record.every((cell) => cell.trim() === "")) return [];
    const cells = COLUMNS.map((column) => [column, record[header.indexOf(column)]?.trim() ?? ""]);
    // An unquoted "1,99" makes a price of 1 and one cell too many, even if that cell is empty.
    const remedy = record.length > header.length ? `quote any value that holds ${quote(delimiter!)}` : "add the rest";
    const counts = `has ${record.length} cells and the header has ${header.length}`;
    const damage = record.length === header.length ? undefined : `${counts}: ${remedy}`;
    const row = { number: index + 1, cells: Object.fromEntries(cells) };
    return [damage ? { ...row, damage, candidates: (column) => candidatesFor(column, header, record) } : row];
  });
  return { rows, ignoredColumns: header.filter((name) => name && !(COLUMNS as readonly string[]).includes(name)) };
}
