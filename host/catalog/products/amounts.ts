// One file's prices: what its cells and headings together say of the currency and the decimal mark.
import { quote, ShelfinkError } from "../../errors.js";
import type { Choice } from "../columns/choose.js";
import { MONEY_COLUMNS, type MoneyColumn } from "../columns/fields.js";
import type { Row } from "../table/rows.js";
import { currencyIn, parseCurrency, requireSignOf } from "../values/money.js";
import { marksShownBy, minorUnitsOf, parsePrice, splitSign } from "../values/prices.js";

export interface Amounts {
  currencyOf(row: Row): string;
  /** In whole minor units. */
  read(row: Row, column: MoneyColumn, currency: string): number;
  /** The locale, unless the file's prices show that it does not write numbers that way. */
  numberLocale?: string;
}

function signIn(row: Row, column: MoneyColumn): string {
  const number = row.numbers?.[column];
  return number ? (number.affix ?? "") : splitSign(row.cells[column]).sign;
}

/** Exports write a zero or a dash for an old price or a sale price that is not there. */
export function isGiven(row: Row, column: MoneyColumn): boolean {
  const text = row.numbers?.[column]?.digits ?? row.cells[column];
  return !!text && !/^[-–—]$/.test(text) && !/^0+([.,]0+)?$/.test(splitSign(text).number);
}

export function createAmounts(
  rows: Row[],
  { fields }: Choice,
  options: { currency?: string; locale?: string },
): Amounts {
  function* written(): Generator<string> {
    for (const { cells, numbers, faults } of rows)
      for (const column of MONEY_COLUMNS)
        if (cells[column] && !numbers?.[column] && !faults?.[column]) yield cells[column];
  }
  const shown = marksShownBy(written(), options.locale);
  const headingSign = (column: MoneyColumn): string => fields[column]?.[0].sign ?? "";
  // People often type the sign in some rows only. With a currency column, an empty cell may mean any.
  const signs = options.currency || fields.currency ? [] : rows.map((row) => signIn(row, "price")).filter(Boolean);
  const named = [...new Set([...new Set(signs)].map(currencyIn))];
  const usual = named.length === 1 ? named[0] : undefined;

  return {
    numberLocale: shown.contrary ? undefined : options.locale,
    currencyOf(row) {
      const given = row.cells.currency || options.currency;
      const sign = given ? "" : signIn(row, "price") || headingSign("price");
      const currency = given ? (currencyIn(given) ?? parseCurrency(given)) : sign ? currencyIn(sign) : usual;
      if (currency) return currency;
      const cause = sign ? `is not given, and ${quote(sign)} does not tell which it is` : "is not given";
      throw new ShelfinkError(`${cause}: fill it in, or use --currency`);
    },
    read(row, column, currency) {
      const text = row.cells[column];
      if (!text) throw new ShelfinkError("is empty");
      if (headingSign(column))
        requireSignOf(currency, headingSign(column), `the column ${quote(fields[column]![0].text)}`);
      const number = row.numbers?.[column];
      if (!number) return parsePrice(text, currency, options.locale, shown);
      if (number.affix) requireSignOf(currency, number.affix, quote(text));
      const [whole, fraction = ""] = number.digits.split(".");
      return minorUnitsOf({ whole, fraction }, currency, number.digits);
    },
  };
}
