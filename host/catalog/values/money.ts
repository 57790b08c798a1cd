// Currencies: their codes, their signs, and how amounts of them are written.
import { quote, ShelfinkError } from "../../errors.js";
import { canDraw } from "../../fonts/typeface.js";
import { remembered } from "../../remembered.js";

const CURRENCIES = new Set(Intl.supportedValuesOf("currency"));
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

export function requireSignOf(currency: string, sign: string, subject: string): void {
  if (signsOf(currency).has(foldSign(sign))) return;
  const isCurrency = /^\p{L}*\p{Sc}\p{L}*$/u.test(sign) || currencyIn(sign);
  throw new ShelfinkError(`${subject} is not ${isCurrency ? `in ${currency}` : "a number such as 1.99"}`);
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
