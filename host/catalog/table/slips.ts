// A stray delimiter or quote in a text file puts a cell, and perhaps a price, where it does not belong.
import { quote } from "../../errors.js";
import type { Header } from "./header.js";

export interface Slip {
  message: string;
  /** Each text that may have been meant for the column at a place. */
  candidates(place: number): string[];
}

/** A cell slips by no more than the number of cells too many or too few. */
function near(cells: string[], place: number, slip: number): string[] {
  return place === 0 ? [cells[0]] : cells.slice(Math.max(0, place + Math.min(slip, 0)), place + Math.max(slip, 0) + 1);
}

/** The rows that a cell holds, if a quote that opened in one row was closed by an inch mark in a later one. */
function swallowedRows(cells: string[], delimiter: string, pricePlace: number): string[][] | undefined {
  const place = cells.findIndex((cell) => /[\r\n]/.test(cell) && cell.includes(delimiter));
  if (place < 0) return undefined;
  const rows = cells[place].split(/[\r\n]+/).map((line) => line.split(delimiter));
  rows[0].unshift(...cells.slice(0, place));
  rows.at(-1)!.push(...cells.slice(place + 1));
  const isRow = (row: string[]): boolean => row.length === cells.length && /^\P{L}*\d\P{L}*$/u.test(row[pricePlace]);
  return isRow(rows[0]) && isRow(rows.at(-1)!) ? rows : undefined;
}

export function findSlip(cells: string[], { sheet, headings, choice }: Header): Slip | undefined {
  const delimiter = sheet.delimiter!;
  const remedy = `quote any value that holds ${quote(delimiter)}`;
  const slip = cells.length - headings.length;
  // An unquoted "1,99" makes a price of 1 and one cell too many, even if that cell is empty.
  if (slip > 0 || (slip < 0 && headings.slice(cells.length).some(({ text }) => text))) {
    const message = `has ${cells.length} ${cells.length === 1 ? "cell" : "cells"} and the header has ${headings.length}: ${slip > 0 ? remedy : "add the rest"}`;
    return { message, candidates: (place) => near(cells, place, slip) };
  }
  const price = (choice.stores[0]?.price ?? choice.fields.price![0]).place;
  // The count is right again where the row's last cell was left off, or where the header ends in a comma.
  const isSpare = !headings[price + 1]?.text || choice.fields.barcode?.[0].place === price + 1;
  if (delimiter === "," && isSpare && /^\d+,\d\d$/.test(`${cells[price]},${cells[price + 1]}`)) {
    const message = `may have the price ${cells[price]},${cells[price + 1]} in two cells: ${remedy}`;
    return { message, candidates: (place) => near(cells, place, 1) };
  }
  const rows = swallowedRows(cells, delimiter, price);
  if (!rows) return undefined;
  const message = `has a quote that runs on over ${rows.length} rows: close it, and double any quote inside a value`;
  return { message, candidates: (place) => rows.flatMap((row) => near(row, place, row.length - cells.length)) };
}
