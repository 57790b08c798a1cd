// From the text of a price to whole minor units.
import { quote, ShelfinkError } from "../../errors.js";
import { withoutExponent, withoutFloatError } from "../formats/decimals.js";
import { decimalsOf, requireSignOf } from "./money.js";
import { LONGEST_NUMBER, parseNumber, readingsOf, separatorsOf, type Digits, type ShownMarks } from "./numbers.js";

/** Keeps every amount exact as a number of minor units. */
const MAX_WHOLE_DIGITS = 12;

/** The dot of `Fr. 5` and `Rs.500` belongs to the sign, and that of `$.50` to the number. */
const SIGNED = /^(\p{L}{2,}\.|[\p{L}\p{Sc}]*)\s*(.*?)\s*((?:[\p{L}\p{Sc}]+\.?)?)$/su;

/** Takes the currency off a price, be it written `$1.99`, `1,99 EUR`, `1€99` or `Fr. 2.–`. */
export function splitSign(text: string): { sign: string; number: string } {
  if (/^[\d.,]*$/.test(text) || text.length > LONGEST_NUMBER) return { sign: "", number: text };
  const plain = text
    .replace(/[！-～]/g, (wide) => wide.normalize("NFKC"))
    .replace(/\p{Cf}/gu, "")
    .replace(/^(\d+) ?€ ?(\d\d)$/, "$1,$2€")
    .replace(/(?<=\d)[.,][-–—]{1,2}(?=\s|\p{Sc}|$)/u, "");
  const [, before, number, after] = SIGNED.exec(plain)!;
  return /\d/.test(number) ? { sign: before + after, number } : { sign: "", number: plain };
}

export function marksShownBy(prices: Iterable<string>, locale: string | undefined): ShownMarks {
  const examples = new Map<string, string>();
  for (const text of prices) {
    const readings = readingsOf(splitSign(text).number);
    if (readings.length === 1) examples.set(readings[0].decimal, examples.get(readings[0].decimal) ?? text);
  }
  const contrary = [...examples].find(([decimal]) => locale && decimal !== separatorsOf(locale).decimal)?.[1];
  return { decimal: examples.size === 1 ? [...examples.keys()][0] : undefined, contrary };
}

/** `text` is what the file has, for a message. */
export function minorUnitsOf({ whole, fraction }: Digits, currency: string, text: string): number {
  const refuse = (cause: string): never => {
    throw new ShelfinkError(`${quote(text)} ${cause}`);
  };
  const decimals = decimalsOf(currency);
  if (whole.startsWith("-")) refuse("is negative");
  if (/\D/.test(whole + fraction) || whole.length > MAX_WHOLE_DIGITS)
    refuse(`has more than ${MAX_WHOLE_DIGITS} digits`);
  if (/[1-9]/.test(fraction.slice(decimals))) refuse(`has more decimals than the ${decimals} of ${currency}`);
  return (
    Number(whole + fraction.slice(0, decimals).padEnd(decimals, "0")) ||
    refuse('is zero, which exports use for "no price"')
  );
}

/** Reads a price into whole minor units, exactly. */
export function parsePrice(text: string, currency: string, locale: string | undefined, shown: ShownMarks = {}): number {
  const { sign, number } = splitSign(text);
  // `kr.50` is half a krone to some, and fifty to others.
  if (/\p{L}\.\d\d?$/u.test(text))
    throw new ShelfinkError(`${quote(text)} has a dot that may be a decimal mark: put a space or a 0 beside it`);
  if (/^[-−–(].*\d|\d.*[-−]$/.test(number)) throw new ShelfinkError(`${quote(text)} is negative`);
  if (sign) requireSignOf(currency, sign, quote(text));
  const decimals = decimalsOf(currency);
  const expanded = withoutExponent(number);
  if (expanded) {
    const [whole, fraction = ""] = withoutFloatError(expanded).split(".");
    // A spreadsheet writes 12.94 as 1.29E+01.
    const [, places = "", exponent] = /(?:[.,](\d+))?e(.*)/i.exec(number)!;
    if (places.length - Number(exponent) >= decimals) return minorUnitsOf({ whole, fraction }, currency, text);
    throw new ShelfinkError(`${quote(text)} is not a number such as 1.99, and may have been rounded: write it in full`);
  }
  // In a file of several currencies, the decimal mark of others must not turn 15.000 dong into 15.
  const isGroupInDoubt = decimals === 0 && !!shown.decimal && number.includes(shown.decimal);
  const digits = parseNumber(number, locale, isGroupInDoubt ? { contrary: shown.contrary } : shown);
  const [whole, fraction = ""] = withoutFloatError(`${digits.whole}.${digits.fraction}`).split(".");
  return minorUnitsOf({ whole, fraction }, currency, text);
}
