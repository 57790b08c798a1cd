// Numbers as people type them, with a decimal point or a decimal comma.
import { quote, ShelfinkError } from "../../errors.js";
import { remembered } from "../../remembered.js";

export const LONGEST_NUMBER = 60;

/** The marks that a locale writes in 1,234,567.8. */
export const separatorsOf = remembered((locale: string): { decimal?: string; group?: string } => {
  const parts = new Intl.NumberFormat(locale, { numberingSystem: "latn" }).formatToParts(1234567.8);
  return Object.fromEntries(parts.map(({ type, value }) => [type, value]));
});

/** A number's digits before and after its decimal mark. */
export interface Digits {
  whole: string;
  fraction: string;
}

interface Reading extends Digits {
  decimal: string;
  group: string;
}

const NOTATIONS = [".,", ",."].map(([decimal, group]) => {
  const grouped = `[1-9]\\d{0,2}(?:[${group}\\s'’]\\d{3})+|[1-9]\\d?(?:[${group}]\\d\\d)+[${group}]\\d{3}`;
  return { decimal, group, pattern: new RegExp(`^(\\d*|${grouped})(?:[${decimal}](\\d+))?$`) };
});

export function readingsOf(text: string): Reading[] {
  const readings: Reading[] = [];
  for (const { decimal, group, pattern } of text && text.length <= LONGEST_NUMBER ? NOTATIONS : []) {
    const match = pattern.exec(text);
    if (match) readings.push({ decimal, group, whole: match[1].replace(/\D/g, ""), fraction: match[2] ?? "" });
  }
  return readings;
}

/** What a file's own prices show of its decimal mark. */
export interface ShownMarks {
  /** Where all that show one agree. */
  decimal?: string;
  /** A price that the locale would not have written. */
  contrary?: string;
}

/** Reads an unsigned number with a decimal point or comma. One that can be read two ways needs a locale, or `shown`. */
export function parseNumber(text: string, locale: string | undefined, shown: ShownMarks = {}): Digits {
  const readings = readingsOf(text);
  if (readings.length === 0) throw new ShelfinkError(`${quote(text)} is not a number such as 1.99`);
  if (readings.every(({ fraction }) => fraction === readings[0].fraction)) return readings[0];
  const marks = locale && !shown.contrary ? separatorsOf(locale) : {};
  const settled = readings.find(({ decimal, group, fraction }) =>
    locale ? (fraction ? decimal === marks.decimal : group === marks.group) : decimal === shown.decimal,
  );
  if (settled) return settled;
  const remedy = !locale
    ? "settle it with --locale"
    : shown.contrary
      ? `the file's ${quote(shown.contrary)} is not how ${locale} writes numbers, so give another --locale, or write it with no thousands mark`
      : `it is not how ${locale} writes either`;
  throw new ShelfinkError(`${quote(text)} may hold a decimal mark or a thousands mark: ${remedy}`);
}
