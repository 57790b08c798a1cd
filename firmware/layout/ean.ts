/** The widths of the bars and spaces of an EAN-8, a UPC-A or an EAN-13, starting with a bar. */
export function eanRuns(digits: string): string {
  const count = digits.length;
  const forwards = [3211, 2221, 2122, 1411, 1132, 1231, 1114, 1312, 1213, 3112];
  const backwards = [1123, 1222, 2212, 1141, 2311, 1321, 4111, 2131, 3121, 2113];
  // The first of 13 digits has no bars. It chooses which of the next six are written backwards, from the lowest bit up.
  const first = count & 1;
  let turned = first && "\x00\x68\x58\x38\x64\x4c\x1c\x54\x34\x2c".charCodeAt(+digits[0]) << 1;
  let weight = first ? 3 : 1;
  let sum = 0;
  let runs = "";
  for (const digit of digits) {
    sum += +digit * (weight ^= 2);
    runs += ((turned >>= 1) & 1 ? backwards : forwards)[digit as unknown as number];
  }
  // What is not a digit has no four widths.
  if (sum % 10 || runs.length != 4 * count || (count != 8 && count >> 1 != 6))
    throw new Error("barcode must be 8, 12 or 13 digits with the right check digit");
  const middle = 2 * (count + first);
  return "111" + runs.slice(4 * first, middle) + "11111" + runs.slice(middle) + "111";
}

/** Whether these are the 8, 12 or 13 digits of such a code, of which the last checks the others. */
export function isEan(digits: string): boolean {
  try {
    return !!eanRuns(digits);
  } catch {
    return false;
  }
}
