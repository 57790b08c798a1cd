import { quote, ShelfinkError } from "../errors.js";
import { canDraw } from "../fonts/typeface.js";
import { withoutExponent, withoutFloatError } from "./formats/decimals.js";
import { remembered } from "./remembered.js";

const CURRENCIES = new Set(Intl.supportedValuesOf("currency"));
/** Keeps every amount exact as a number of minor units. */
const MAX_WHOLE_DIGITS = 12;
const LONGEST_NUMBER = 60;
/** How people write currencies, besides the code and the signs that `Intl` knows. In small letters, without dots. */
const OTHER_SIGNS: Record<string, string[]> = {
  CHF: ["fr", "sfr"],
  CNY: ["元", "rmb"],
  EUR: ["euro", "euros"],
  INR: ["rs"],
  JPY: ["円"],
  KRW: ["원"],
  RUB: ["р", "руб"],
  UAH: ["грн"],
  USD: ["us$"],
};

const formats = new Map<string, Intl.NumberFormat>();

function currencyFormat(
  locale: string,
  currency: string,
  currencyDisplay: "symbol" | "narrowSymbol" | "code",
): Intl.NumberFormat {
  const key = `${locale} ${currency} ${currencyDisplay}`;
  if (!formats.has(key)) {
    formats.set(
      key,
      new Intl.NumberFormat(locale, { style: "currency", currency, currencyDisplay, numberingSystem: "latn" }),
    );
  }
  return formats.get(key)!;
}

export function parseCurrency(text: string): string {
  const code = text.toUpperCase();
  if (!CURRENCIES.has(code)) throw new ShelfinkError(`${quote(text)} is not a currency code such as EUR or USD`);
  return code;
}

export const decimalsOf: (currency: string) => number = remembered(
  (currency) => currencyFormat("en", currency, "code").resolvedOptions().maximumFractionDigits!,
);

/** The marks that a locale writes in 1,234,567.8. */
const separatorsOf = remembered((locale: string): { decimal?: string; group?: string } => {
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

function readingsOf(text: string): Reading[] {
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

export function marksShownBy(prices: Iterable<string>, locale: string | undefined): ShownMarks {
  const examples = new Map<string, string>();
  for (const text of prices) {
    const readings = readingsOf(splitSign(text).number);
    if (readings.length === 1) examples.set(readings[0].decimal, examples.get(readings[0].decimal) ?? text);
  }
  const contrary = [...examples].find(([decimal]) => locale && decimal !== separatorsOf(locale).decimal)?.[1];
  return { decimal: examples.size === 1 ? [...examples.keys()][0] : undefined, contrary };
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

function symbolIn(format: Intl.NumberFormat): string {
  return format.formatToParts(1).find(({ type }) => type === "currency")!.value;
}

let currenciesBySign: [sign: string, code: string][] | undefined;

/** The code of the one currency that has a sign, if only one has. */
export function currencyWithSign(sign: string): string | undefined {
  currenciesBySign ??= [...CURRENCIES].map((code) => [symbolIn(currencyFormat("en", code, "narrowSymbol")), code]);
  const matches = currenciesBySign.filter(([own]) => own === sign);
  return matches.length === 1 ? matches[0][1] : undefined;
}

const foldSign = (sign: string): string => sign.normalize("NFKC").toLowerCase().replace(/[.\s]/g, "");

const signsOf = remembered((currency: string): Set<string> => {
  const [narrow, wide] = (["narrowSymbol", "symbol"] as const).map((display) =>
    symbolIn(currencyFormat("en", currency, display)),
  );
  const pairs = [currency + narrow, narrow + currency, currency.slice(0, 2) + narrow];
  return new Set([currency, narrow, wide, ...pairs, ...(OTHER_SIGNS[currency] ?? [])].map(foldSign));
});

/** The currency that a code or a sign names beyond doubt, as `€` does and `$` does not. */
export const currencyIn: (sign: string) => string | undefined = remembered((sign) => {
  const folded = foldSign(sign);
  if (CURRENCIES.has(folded.toUpperCase())) return folded.toUpperCase();
  // The other pounds with this sign are tied to sterling, and their tags are the same.
  if (folded === "£") return "GBP";
  if (/^(€|euros?)$/.test(folded)) return "EUR";
  // A letter or two may as well be a unit, or a mark for the tax rate.
  if (!/^.{0,3}[\p{Sc}łč円]$/u.test(folded) || folded === "$") return undefined;
  const matches = [...CURRENCIES].filter((currency) => signsOf(currency).has(folded));
  return matches.length === 1 ? matches[0] : undefined;
});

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

export function requireSignOf(currency: string, sign: string, subject: string): void {
  if (signsOf(currency).has(foldSign(sign))) return;
  const isCurrency = /^\p{L}*\p{Sc}\p{L}*$/u.test(sign) || currencyIn(sign);
  throw new ShelfinkError(`${subject} is not ${isCurrency ? `in ${currency}` : "a number such as 1.99"}`);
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

const isDrawable = remembered(canDraw);

/** Writes an amount as the locale does, with the currency's code where no font has its sign. */
export function formatMoney(minorUnits: bigint, currency: string, locale: string): string {
  const exact = `${minorUnits}e-${decimalsOf(currency)}` as Intl.StringNumericLiteral;
  // The label draws left to right, so the marks that steer direction go.
  const write = (display: "narrowSymbol" | "code"): string =>
    currencyFormat(locale, currency, display)
      .format(exact)
      .replace(/\p{Cf}/gu, "");
  const withSign = write("narrowSymbol");
  return isDrawable(withSign.replace(/\d/g, "")) ? withSign : write("code");
}
