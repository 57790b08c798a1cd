// What a stored number means, given its cell's format.
import { format, getFormatDateInfo, getFormatFromId, getFormatInfo } from "numfmt";
import { plainDigits, SURE_DIGITS } from "./decimals.js";
import type { Cell } from "./sheet.js";

export type NumberReader = (value: number) => Cell;

const DAY_SECONDS = 86_400;
/** Day 0 of each date system. The usual one is right from March 1900 on. */
const [EPOCH_1900, EPOCH_1904] = [Date.UTC(1899, 11, 30), Date.UTC(1904, 0, 1)];
const LAST_SERIAL = 2_900_000;
const LONGEST_FORMAT = 255;
/** A format shows its nature in what it makes of this number. */
const PROBE = 1234;
const PLAIN_PROBE = /^(\D*?)(0*)1[,.\s'’]?234(?:[.,]0*)?(\D.*)?$/;

/** The sign in a built-in currency format is that of whichever computer shows it, so it says nothing. */
export function builtInFormat(id: number): string {
  return (getFormatFromId(id) || "General").replaceAll("$", "");
}

function dateReader(pattern: string, is1904: boolean): NumberReader {
  const { type } = getFormatDateInfo(pattern);
  return (value) => {
    const digits = plainDigits(value);
    if (value < 0 || value > LAST_SERIAL) return { text: digits, fault: "is formatted as a date, and is none" };
    const seconds = Math.round(value * DAY_SECONDS);
    const [day, time] = new Date((is1904 ? EPOCH_1904 : EPOCH_1900) + 1000 * seconds).toISOString().split(/[T.]/);
    const text = type === "date" && seconds % DAY_SECONDS === 0 ? day : value < 1 ? time : `${day} ${time}`;
    const cause = "was turned into a date by a spreadsheet: format the cell, and type it again";
    return { digits, text, noAmount: cause, noCode: cause };
  };
}

function plainCell(value: number): Cell & object {
  const digits = plainDigits(value);
  if (Math.abs(value) < 10 ** SURE_DIGITS) return { digits, text: digits };
  const noCode = `has more than the ${SURE_DIGITS} digits that a spreadsheet keeps: format the cell as text, and type it again`;
  return { digits, text: digits, noCode };
}

function readerOf(pattern: string, is1904: boolean): NumberReader {
  const { type, isDate, isPercent } = getFormatInfo(pattern);
  if (isDate) return dateReader(pattern, is1904);
  if (type === "scientific" || type === "text") return plainCell;
  const show = (value: number): string => format(pattern, value, { throws: false }).trim();
  const probe = PLAIN_PROBE.exec(show(PROBE));
  if (!probe || isPercent) {
    const noAmount = "is not what the cell holds, since its format changes the number: format it as a plain number";
    return (value) => ({ ...plainCell(value), text: show(value), noAmount });
  }
  const [, before, zeros, after = ""] = probe;
  const affix = (before + after).trim();
  // Four digits would hide the padding of a format such as 0000.
  if (!affix && !zeros && !show(1).startsWith("0")) return plainCell;
  return (value) => {
    const cell = plainCell(value);
    // A format may round, and a size must keep its digits.
    return { ...cell, text: Number.isInteger(value) ? show(value) : before + cell.text + after, affix };
  };
}

export function numberReader(pattern: string, is1904: boolean): NumberReader {
  try {
    if (pattern.length <= LONGEST_FORMAT) return readerOf(pattern, is1904);
  } catch {
    // Reported in each cell that has the format.
  }
  return (value) => ({
    text: plainDigits(value),
    fault: "has a number format that cannot be read: give it a plain one",
  });
}
