// What every file format is read into: sheets of records of cells.
import { ShelfinkError } from "../../errors.js";

export const MAX_ROWS = 250_000;
export const MAX_COLUMNS = 2_000;

/** A number that the file stores as one, so that no decimal mark is in doubt. */
export interface NumberCell {
  /** With a decimal point, and no exponent. */
  digits: string;
  /** As a name or a code: with the zeros and the words that its format adds. */
  text: string;
  /** The currency sign or the unit that its format adds. */
  affix?: string;
  /** Why it cannot be an amount of money. */
  noAmount?: string;
  /** Why it cannot be a SKU or a barcode. */
  noCode?: string;
}

/** A cell that has no value which can be trusted. */
export interface FaultyCell {
  text: string;
  fault: string;
}

export type Cell = string | NumberCell | FaultyCell;

export interface FileRecord {
  /** As a spreadsheet numbers it, from 1. */
  number: number;
  /** Empty cells may be missing. */
  cells: (Cell | undefined)[];
  isHidden?: boolean;
  /** Why the whole record cannot be read. */
  fault?: string;
}

/** Returns false to stop the reading. */
export type Visitor = (record: FileRecord) => boolean;

export interface Sheet {
  /** In a workbook. */
  name?: string;
  isHidden?: boolean;
  /** In a text file, where a stray one moves cells into the wrong columns. */
  delimiter?: string;
  /** Visits the records in order. Those before `from`, which must have been visited before, may be left out. */
  read(visit: Visitor, from?: number): void;
  /** Known once the sheet has been read. */
  isColumnHidden?(place: number): boolean;
}

export function textOf(cell: Cell | undefined): string {
  return (typeof cell === "object" ? cell.text : (cell ?? "")).trim();
}

export function isEmpty(cell: Cell | undefined): boolean {
  return typeof cell !== "object" && !textOf(cell);
}

export function pastLimit(limit: number, things: string): ShelfinkError {
  return new ShelfinkError(`it is over the limit of ${limit.toLocaleString("en")} ${things}`);
}
