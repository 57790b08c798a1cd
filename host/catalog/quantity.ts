import { quote, ShelfinkError } from "../errors.js";
import { parseNumber } from "./money.js";

/** A pack's size as an exact fraction of the unit that it is priced by. */
export interface Quantity {
  numerator: bigint;
  denominator: bigint;
  unit: string;
}

/** Each spelling, with the unit that it is priced by and how many of it make one. */
const UNITS = new Map<string, [unit: string, parts: bigint]>([
  ["mg", ["kg", 1_000_000n]],
  ["g", ["kg", 1000n]],
  ["kg", ["kg", 1n]],
  ["ml", ["L", 1000n]],
  ["cl", ["L", 100n]],
  ["dl", ["L", 10n]],
  ["l", ["L", 1n]],
  ["oz", ["oz", 1n]],
  ["lb", ["lb", 1n]],
  ["pc", ["pc", 1n]],
  ["pcs", ["pc", 1n]],
]);

/** Reads sizes such as `500 g`, `0,75 l` and `6 x 330 ml`. */
export function parseQuantity(text: string, locale: string | undefined): Quantity {
  const [, count = "1", size, spelling] =
    /^(?:(\d{1,4}) ?[x×] ?)?([\d.,]{1,12})\s?([a-z]+)$/.exec(text.toLowerCase()) ?? [];
  const known = UNITS.get(spelling);
  if (!known) throw new ShelfinkError(`${quote(text)} is not a number and one of ${[...UNITS.keys()].join(", ")}`);
  const { whole, fraction } = parseNumber(size, locale);
  const numerator = BigInt(count) * BigInt(whole + fraction);
  if (numerator === 0n) throw new ShelfinkError(`${quote(text)} is zero`);
  return { numerator, denominator: known[1] * 10n ** BigInt(fraction.length), unit: known[0] };
}

/** The price of one unit, in minor units, with halves rounded up. */
export function pricePerUnit(minorUnits: number, { numerator, denominator }: Quantity): bigint {
  return (2n * BigInt(minorUnits) * denominator + numerator) / (2n * numerator);
}
