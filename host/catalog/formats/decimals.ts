// Numbers as programs write them.

/** All that a double holds for sure, and all that a spreadsheet shows. */
export const SURE_DIGITS = 15;
const LARGEST_EXPONENT = 400;

/** Moves the point of a number such as `1.290E+01`, and keeps every digit. Other text gives nothing. */
export function withoutExponent(text: string): string | undefined {
  const match = /^(-?)(\d+)(?:[.,](\d+))?e([+-]?\d+)$/i.exec(text);
  if (!match || Math.abs(Number(match[4])) > LARGEST_EXPONENT) return undefined;
  const [, sign, whole, fraction = "", exponent] = match;
  const point = whole.length + Number(exponent);
  const digits = "0".repeat(Math.max(0, 1 - point)) + (whole + fraction).padEnd(point, "0");
  const cut = Math.max(point, 1);
  return sign + digits.slice(0, cut).replace(/^0+(?=\d)/, "") + (cut < digits.length ? `.${digits.slice(cut)}` : "");
}

/** A double without the error of binary arithmetic, so that 1.1 × 3 is 3.3 and 100.1 − 100 is 0.1. */
export function plainDigits(value: number): string {
  const text = String(Number.isInteger(value) ? value : Number(Number(value.toPrecision(SURE_DIGITS)).toFixed(10)));
  return withoutExponent(text) ?? text;
}

/** Mends a fraction that is a double printed in full, such as 3.3000000000000003. Any other keeps its digits. */
export function withoutFloatError(digits: string): string {
  if (digits.length <= SURE_DIGITS || !digits.includes(".")) return digits;
  const value = Number(digits);
  return [String(value), value.toPrecision(17)].includes(digits) ? plainDigits(value) : digits;
}
