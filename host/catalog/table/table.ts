import { quote, ShelfinkError } from "../../errors.js";
import { readUserFile } from "../../files.js";
import type { Choice } from "../columns/choose.js";
import { COLUMNS, type Column } from "../columns/fields.js";
import type { Heading } from "../columns/headings.js";
import { keyOf } from "../columns/headings.js";
import type { EncodingOptions } from "../formats/encoding.js";
import { openSheets } from "../formats/open.js";
import { isEmpty, MAX_ROWS, pastLimit, textOf } from "../formats/sheet.js";
import {
  asHeader,
  findHeader,
  isComplete,
  listed,
  requirePlainPrice,
  type Header,
  type HeaderOptions,
} from "./header.js";
import { createRowReader, type Row } from "./rows.js";

export type TableOptions = HeaderOptions & EncodingOptions;

/** How a file was read. */
export interface Source {
  /** The till or web shop whose export it is. */
  system?: string;
  /** In a workbook that has several. */
  sheet?: string;
  /** The headings that were taken for each column. */
  columns: Partial<Record<Column, string[]>>;
  /** On the whole file: what was assumed, or might surprise. */
  warnings: string[];
}

export interface Table {
  rows: Row[];
  choice: Choice;
  source: Source;
  ignoredColumns: string[];
}

const MAX_FILE_BYTES = 64 * 1024 * 1024;
/** As many as a spreadsheet has. Formatting leaves empty ones in a file. */
const MAX_RECORDS = 1_048_576;

/** The columns that the file calls by names of its own. */
export function foreignColumns({ columns }: Source): [Column, string[]][] {
  const taken = Object.entries(columns) as [Column, string[]][];
  return taken.filter(([column, headings]) => headings.some((text) => keyOf(text) !== keyOf(column)));
}

/** Exports that were joined repeat their header, and the columns under it may be others. */
function requireSameHeader(again: Header, first: Header): void {
  if (again.headings.every(({ key }, place) => key === (first.headings[place]?.key ?? ""))) return;
  throw new ShelfinkError(
    `row ${again.number} is a second header, with other columns; give each table a file of its own`,
  );
}

function readRows(header: Header, options: TableOptions, warnings: string[]): Row[] {
  const readRow = createRowReader(header);
  const { fields, stores } = header.choice;
  const priceKeys = new Set(
    [...(fields.price ?? []), ...stores.map(({ price }) => price)].map(({ text }) => text.toLowerCase()),
  );
  const rows: Row[] = [];
  const hidden: number[] = [];
  let records = 0;
  header.sheet.read((record) => {
    if (++records > MAX_RECORDS) throw pastLimit(MAX_ROWS, "rows");
    if (record.number <= header.number || (record.cells.every(isEmpty) && !record.fault)) return true;
    const row = readRow(record);
    if (rows.length === 0 && !options.map?.price) requirePlainPrice(row.cells.price, record.number);
    if (!/\d/.test(row.cells.price) && record.cells.some((cell) => priceKeys.has(textOf(cell).toLowerCase()))) {
      const again = asHeader(header.sheet, record, options);
      if (isComplete(again, options)) {
        requireSameHeader(again, header);
        return true;
      }
    }
    if (rows.push(row) > MAX_ROWS) throw pastLimit(MAX_ROWS, "rows");
    if (record.isHidden) hidden.push(record.number);
    return true;
  }, header.number);
  if (hidden.length > 0) warnings.push(`hidden rows are read too: ${hidden.length}, from row ${hidden[0]} on`);
  return rows;
}

function headingsByColumn({ fields, options, stores }: Choice): [Column, Heading[]][] {
  const besides: Partial<Record<Column, (Heading | undefined)[]>> = {
    variant: options,
    price: stores.map(({ price }) => price),
    status: [fields.active?.[0], fields.archived?.[0], fields.sellable?.[0], ...stores.map(({ sells }) => sells)],
  };
  return COLUMNS.flatMap((column): [Column, Heading[]][] => {
    const headings = new Set(
      [...(besides[column] ?? []), ...(fields[column] ?? [])].flatMap((heading) => heading ?? []),
    );
    return headings.size > 0 ? [[column, [...headings]]] : [];
  });
}

function tableOf(bytes: Buffer, options: TableOptions): Table {
  const { sheets, warning, ignoredLists } = openSheets(bytes, options);
  const warnings = warning ? [warning] : [];
  if (ignoredLists.length > 0) warnings.push(`ignoring the lists ${listed(ignoredLists)}`);
  const header = findHeader(sheets, options);
  const { sheet, choice, headings } = header;

  const rows = readRows(header, options, warnings);

  const taken = headingsByColumn(choice);
  const textsOf = (some: Heading[]): string[] => some.map(({ text }) => text);
  const used = new Set([...taken.flatMap(([, own]) => own), ...Object.values(choice.fields).flat()]);
  const hidden = textsOf([...used].filter(({ place }) => sheet.isColumnHidden?.(place)));
  if (hidden.length > 0) warnings.push(`hidden columns are read too: ${listed(hidden)}`);
  const source = {
    system: choice.system?.name,
    sheet: sheets.length > 1 ? sheet.name : undefined,
    columns: Object.fromEntries(taken.map(([column, own]) => [column, textsOf(own)])),
    warnings,
  };
  return { rows, choice, source, ignoredColumns: textsOf(headings.filter((own) => own.text && !used.has(own))) };
}

/** Reads the rows of a CSV, TSV, XLSX or JSON file. */
export function readTable(path: string, options: TableOptions): Table {
  const unknown = Object.keys(options.map ?? {}).find((name) => !COLUMNS.some((column) => column === name));
  if (unknown) throw new ShelfinkError(`there is no column ${quote(unknown)} to map: use ${COLUMNS.join(", ")}`);
  const bytes = readUserFile(path, MAX_FILE_BYTES, "an XLSX, JSON or CSV file with names and prices");
  try {
    return tableOf(bytes, options);
  } catch (error) {
    throw error instanceof ShelfinkError ? new ShelfinkError(`cannot read ${path}: ${error.message}`) : error;
  }
}
