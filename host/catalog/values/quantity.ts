import { quote, ShelfinkError } from "../../errors.js";
import { parseNumber } from "./numbers.js";

/** A pack's size as an exact fraction of the unit that it is priced by. */
export interface Quantity {
  numerator: bigint;
  denominator: bigint;
  unit: string;
  /** The size as a tag shows it, such as "6 × 330 ml". */
  text: string;
}

interface Unit {
  symbol: string;
  spellings: RegExp;
  kind: "weight" | "volume" | "fluid ounces" | "count";
  /** In nanograms, nanolitres or pieces, which make each a whole number. */
  size: bigint;
  /** The unit of its unit price. */
  pricedBy: string;
}

const unit = (
  symbol: string,
  spellings: string,
  kind: Unit["kind"],
  size: bigint,
  pricedBy: string = symbol,
): Unit => ({
  symbol,
  spellings: new RegExp(`^(?:${spellings})$`, "u"),
  kind,
  size,
  pricedBy,
});

const UNITS = [
  unit("mg", "mg", "weight", 10n ** 6n, "kg"),
  unit("g", "g|gr|gramm?e?s?|г|гр", "weight", 10n ** 9n, "kg"),
  unit("kg", "kgs?|kilos?|kilogramm?e?s?|кг", "weight", 10n ** 12n),
  unit("oz", "oz|ounces?", "weight", 28_349_523_125n),
  unit("lb", "lbs?|pounds?", "weight", 453_592_370_000n),
  unit("ml", "ml|мл", "volume", 10n ** 6n, "L"),
  unit("cl", "cl", "volume", 10n ** 7n, "L"),
  unit("dl", "dl", "volume", 10n ** 8n, "L"),
  unit("L", "l|ltr|liters?|litres?|л", "volume", 10n ** 9n),
  // The US and the imperial one differ, so it is never converted.
  unit("fl oz", "fl\\.? ?oz", "fluid ounces", 1n),
  unit("pc", "pcs?|pieces?|pièces?|st|stk|stück|шт", "count", 1n),
];
const SYMBOLS = UNITS.map(({ symbol }) => symbol).join(", ");

const MEASURE = /(?:(\d{1,4}) ?[x×*] ?)?([\d.,]{0,11}\d) ?(fl\.? ?oz|\p{L}+)\.?(?: ?℮| e\b)?/gu;
const LONGEST_QUANTITY = 100;

interface Measure {
  unit: Unit;
  /** Over `denominator`, in the terms of `Unit.size`. */
  amount: bigint;
  denominator: bigint;
  text: string;
}

function findUnit(spelling: string): Unit | undefined {
  return UNITS.find(({ spellings }) => spellings.test(spelling.toLowerCase()));
}

/** Several measures are taken only if they all say the same, as in `360 g (6 x 60 g)`. */
function readMeasure(text: string, locale: string | undefined): Measure {
  const lower = text.length > LONGEST_QUANTITY ? "" : text.toLowerCase().replace(/\s+/g, " ");
  const matches = [...lower.matchAll(MEASURE)];
  const isAllRead = /^[ ()/,=-]*$/.test(lower.replace(MEASURE, "")) && !/^ ?-|\d ?[/-] ?\d/.test(lower);
  if (!isAllRead || matches.length === 0 || matches.some((match) => !findUnit(match[3]))) {
    throw new ShelfinkError(`${quote(text)} is not a number and one of ${SYMBOLS}`);
  }
  const [first, ...others] = matches.map(([, count, number, spelling]): Measure => {
    const found = findUnit(spelling)!;
    const { whole, fraction } = parseNumber(number, locale);
    return {
      unit: found,
      amount: BigInt(count ?? 1) * BigInt(whole + fraction) * found.size,
      denominator: 10n ** BigInt(fraction.length),
      text: `${count ? `${count}\xa0×\xa0` : ""}${number}\xa0${found.symbol}`,
    };
  });
  const rival = others.find(({ unit }) => unit.kind !== first.unit.kind);
  if (rival) throw new ShelfinkError(`${quote(text)} gives both ${first.unit.kind} and ${rival.unit.kind}; keep one`);
  if (others.some(({ amount, denominator }) => amount * first.denominator !== first.amount * denominator)) {
    throw new ShelfinkError(`${quote(text)} gives sizes that differ; keep one`);
  }
  if (first.amount === 0n) throw new ShelfinkError(`${quote(text)} is zero`);
  return first;
}

/** Reads sizes such as `500 g`, `0,75 l` and `6 x 330 ml`. */
export function parseQuantity(text: string, locale: string | undefined): Quantity {
  const measure = readMeasure(text, locale);
  const { size, symbol } = findUnit(measure.unit.pricedBy)!;
  return { numerator: measure.amount, denominator: measure.denominator * size, unit: symbol, text: measure.text };
}

/** `kg`, `/100 g` and `per lb` all name a unit. */
function withNumber(text: string): string {
  return text.replace(/^(\/|per\b)\s*/i, "").replace(/^(?=\p{L})/u, "1 ");
}

function withoutOne(text: string): string {
  return text.replace(/^1\xa0(?!×)/, "");
}

/** Reads what the price of loose goods buys. */
export function parseSellingUnit(text: string, locale: string | undefined): Quantity {
  if (!text) throw new ShelfinkError('is empty: goods sold by weight need what the price buys, such as "kg"');
  try {
    const quantity = parseQuantity(withNumber(text), locale);
    return { ...quantity, text: withoutOne(quantity.text) };
  } catch (error) {
    throw error instanceof ShelfinkError
      ? new ShelfinkError(`what the price buys is not known: ${error.message}`)
      : error;
  }
}

/** The same size, to be priced by another unit, such as `100 g`. */
export function inUnit(quantity: Quantity, text: string): Quantity {
  const from = findUnit(quantity.unit)!;
  const to = readMeasure(withNumber(text), undefined);
  if (to.unit.kind !== from.kind) throw new ShelfinkError(`${quote(text)} is not a unit of ${from.kind}`);
  return {
    numerator: quantity.numerator * from.size * to.denominator,
    denominator: quantity.denominator * to.amount,
    unit: withoutOne(to.text),
    text: quantity.text,
  };
}

/** The price of one unit, in minor units, with halves rounded up. */
export function pricePerUnit(minorUnits: number, { numerator, denominator }: Quantity): bigint {
  return (2n * BigInt(minorUnits) * denominator + numerator) / (2n * numerator);
}
