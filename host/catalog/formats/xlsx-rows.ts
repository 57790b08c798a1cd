// The rows and cells of one worksheet.
import { MAX_COLUMNS, pastLimit, type Cell, type FileRecord, type Visitor } from "./sheet.js";
import type { NumberReader } from "./xlsx-numbers.js";
import { damaged, type Parts } from "./xlsx-parts.js";
import { TextGatherer, unescaped } from "./xlsx-text.js";

const UNCALCULATED: Cell = {
  text: "",
  fault: "is a formula with no stored result: open the workbook in a spreadsheet, and save it",
};

export interface Workbook {
  parts: Parts;
  strings: string[];
  readerOf(style: number): NumberReader;
  /** Programs that cannot calculate store 0 as each formula's result, and ask for this. */
  isCalculatedOnLoad: boolean;
  /** Formulas were not calculated before saving. */
  isStale: boolean;
}

interface StoredCell {
  type?: string;
  style: number;
  hasFormula: boolean;
  value?: string;
}

export const isTrue = (text: string | undefined): boolean => text === "1" || text === "true";

function cellOf({ type, style, hasFormula, value }: StoredCell, workbook: Workbook): Cell {
  if (hasFormula) {
    const isPlaceholder = workbook.isCalculatedOnLoad && (value === "0" || value === "");
    if (value === undefined || (!value && type !== "str") || isPlaceholder || workbook.isStale) return UNCALCULATED;
  }
  if (!value) return "";
  if (type === "str" || type === "inlineStr") return unescaped(value);
  if (type === "b") return String(isTrue(value));
  if (type === "e") return { text: value, fault: "is a spreadsheet's error: mend the formula" };
  if (type === "d") return value.replace(/T00:00(:00(\.0+)?)?Z?$|Z$/, "");
  if (type === "s") {
    if (!(Number(value) in workbook.strings)) throw damaged("a cell's text is missing");
    return workbook.strings[Number(value)];
  }
  const number = /^\s*[-+]?[\d.]+(e[-+]?\d+)?\s*$/i.test(value) ? Number(value) : NaN;
  return Number.isFinite(number) ? workbook.readerOf(style)(number) : { text: value, fault: "is not a number" };
}

/** From 0, of a reference such as `AB12`. */
function placeOf(reference: string): number {
  let place = 0;
  for (let index = 0; reference.charCodeAt(index) >= 65; index++)
    place = 26 * place + (reference.charCodeAt(index) & 31);
  if (place === 0) throw damaged("a cell has no column");
  return place - 1;
}

/** A cell that is merged over several rows is stored in the first, and speaks for them all. */
export function withMergedCells(parts: Parts, path: string, visit: Visitor): Visitor {
  const byFirstRow = new Map<number, { place: number; lastRow: number }[]>();
  parts.readLateList(path, "mergeCells", {
    open(_, attribute) {
      const [, start, first, last] = /^([A-Z]+(\d+)):[A-Z]+(\d+)$/.exec(attribute("ref") ?? "") ?? [];
      if (first === last) return;
      if (!byFirstRow.has(Number(first))) byFirstRow.set(Number(first), []);
      byFirstRow.get(Number(first))!.push({ place: placeOf(start), lastRow: Number(last) });
    },
  });
  const open = new Map<number, { cell: Cell | undefined; lastRow: number }>();
  return (record) => {
    const isBlank = record.cells.length === 0;
    for (const [place, { cell, lastRow }] of open) {
      if (record.number > lastRow) open.delete(place);
      else if (!isBlank && cell !== undefined) record.cells[place] = cell;
    }
    for (const { place, lastRow } of byFirstRow.get(record.number) ?? [])
      open.set(place, { cell: record.cells[place], lastRow });
    return visit(record);
  };
}

export function readRows(workbook: Workbook, path: string, visit: Visitor, hiddenColumns: Set<number>): void {
  const gatherer = new TextGatherer();
  let record: FileRecord = { number: 0, cells: [] };
  let stored: StoredCell = { style: 0, hasFormula: false };
  let place = -1;
  workbook.parts.read(path, {
    open(name, attribute) {
      gatherer.open(name);
      if (name === "c") {
        const reference = attribute("r");
        place = reference ? placeOf(reference) : place + 1;
        stored = { type: attribute("t"), style: Number(attribute("s") ?? 0), hasFormula: false };
        gatherer.take();
      } else if (name === "f") {
        stored.hasFormula = true;
      } else if (name === "row") {
        const number = Number(attribute("r") ?? record.number + 1);
        if (!(number > record.number)) throw damaged("its rows are out of order");
        [record, place] = [{ number, cells: [], isHidden: isTrue(attribute("hidden")) }, -1];
      } else if (name === "col" && isTrue(attribute("hidden"))) {
        const last = Math.min(Number(attribute("max")), MAX_COLUMNS);
        for (let column = Math.max(Number(attribute("min")), 1); column <= last; column++)
          hiddenColumns.add(column - 1);
      }
    },
    text: (text) => gatherer.text(text),
    close(name) {
      gatherer.close(name);
      if (name === "row") return visit(record);
      if (name !== "c") return true;
      stored.value = gatherer.take();
      const cell = cellOf(stored, workbook);
      if (cell === "") return true;
      if (place >= MAX_COLUMNS) throw pastLimit(MAX_COLUMNS, "columns");
      if (record.cells[place] !== undefined) throw damaged("a cell is stored twice");
      record.cells[place] = cell;
      return true;
    },
  });
}
