import { quote, ShelfinkError } from "../errors.js";
import { canDraw } from "../fonts/typeface.js";

const CURRENCIES = new Set(Intl.supportedValuesOf("currency"));
/** Keeps every amount exact as a number of minor units. */
const MAX_WHOLE_DIGITS = 12;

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

export function decimalsOf(currency: string): number {
  return currencyFormat("en", currency, "code").resolvedOptions().maximumFractionDigits!;
}

/** The marks that a locale writes in 1,234,567.8. */
function separatorsOf(locale: string): { decimal?: string; group?: string } {
  const parts = new Intl.NumberFormat(locale, { numberingSystem: "latn" }).formatToParts(1234567.8);
  return Object.fromEntries(parts.map(({ type, value }) => [type, value]));
}

/** A number's digits before and after its decimal mark. */
export interface Digits {
  whole: string;
  fraction: string;
}

/** Reads an unsigned number with a decimal point or comma. One that can be read two ways needs a locale. */
export function parseNumber(text: string, locale: string | undefined): Digits {
  const readings = [".", ","].flatMap((decimal) => {
    const group = decimal === "." ? "," : ".";
    const grouped = `[1-9]\\d{0,2}(?:[${group}\\s'’]\\d{3})+|[1-9]\\d?(?:[${group}]\\d\\d)+[${group}]\\d{3}`;
    const match = new RegExp(`^(\\d*|${grouped})(?:[${decimal}](\\d+))?$`).exec(text);
    return match && text ? [{ decimal, group, whole: match[1].replace(/\D/g, ""), fraction: match[2] ?? "" }] : [];
  });
  if (readings.length === 0) throw new ShelfinkError(`${quote(text)} is not a number such as 1.99`);
  if (readings.every(({ fraction }) => fraction === readings[0].fraction)) return readings[0];
  const marks = locale ? separatorsOf(locale) : {};
  const settled = readings.find(({ decimal, group, fraction }) =>
    fraction ? decimal === marks.decimal : group === marks.group,
  );
  if (settled) return settled;
  const remedy = locale ? `it is not how ${locale} writes either` : "settle it with --locale";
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

function withoutOwnSign(text: string, currency: string): string {
  for (const sign of [currency, symbolIn(currencyFormat("en", currency, "narrowSymbol"))]) {
    if (text.startsWith(sign)) return text.slice(sign.length).trim();
    if (text.endsWith(sign)) return text.slice(0, -sign.length).trim();
  }
  return text;
}

/** Reads a price into whole minor units, exactly. */
export function parsePrice(text: string, currency: string, locale: string | undefined): number {
  const bare = withoutOwnSign(text, currency);
  if (/^[-−(]/.test(bare)) throw new ShelfinkError(`${quote(text)} is negative`);
  if (/\p{Sc}/u.test(bare)) throw new ShelfinkError(`${quote(text)} is not in ${currency}`);
  const { whole, fraction } = parseNumber(bare, locale);
  const decimals = decimalsOf(currency);
  if (/[1-9]/.test(fraction.slice(decimals))) {
    throw new ShelfinkError(`${quote(text)} has more decimals than the ${decimals} of ${currency}`);
  }
  if (whole.length > MAX_WHOLE_DIGITS)
    throw new ShelfinkError(`${quote(text)} has more than ${MAX_WHOLE_DIGITS} digits`);
  const minorUnits = Number(whole + fraction.slice(0, decimals).padEnd(decimals, "0"));
  if (minorUnits === 0) throw new ShelfinkError(`${quote(text)} is zero, which exports use for "no price"`);
  return minorUnits;
}

/** Writes an amount as the locale does, with the currency's code where no font has its sign. */
export function formatMoney(minorUnits: bigint, currency: string, locale: string): string {
  const exact = `${minorUnits}e-${decimalsOf(currency)}` as Intl.StringNumericLiteral;
  // The label draws left to right, so the marks that steer direction go.
  const write = (display: "narrowSymbol" | "code"): string =>
    currencyFormat(locale, currency, display)
      .format(exact)
      .replace(/\p{Cf}/gu, "");
  const withSign = write("narrowSymbol");
  return canDraw(withSign) ? withSign : write("code");
}
