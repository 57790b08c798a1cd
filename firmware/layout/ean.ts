/** The runs of an EAN-8, a UPC-A or an EAN-13, as a `BarsItem` has them. */
export function eanRuns(digits: string): string {
  const count = digits.length;
  const forwards = [3615, 2625, 2526, 1815, 1536, 1635, 1518, 1716, 1617, 3516];
  const backwards = [1527, 1626, 2616, 1545, 2715, 1725, 4515, 2535, 3525, 2517];
  // From the runs of a digit on the left, which start with a space, to those on the right, which start with a bar.
  const toRight = 4040 - 404;
  // The first of 13 digits has no bars. It chooses which of the next six are written backwards, from the lowest bit up.
  const first = count & 1;
  let turned = first && "\x00\x68\x58\x38\x64\x4c\x1c\x54\x34\x2c".charCodeAt(+digits[0]) << 1;
  let leftToGo = (count + first) >> 1;
  let weight = first ? 3 : 1;
  let sum = 0;
  let runs = "";
  for (const digit of digits as unknown as number[]) {
    sum += digit * (weight ^= 2);
    runs += leftToGo-- > 0 ? ((turned >>= 1) & 1 ? backwards : forwards)[digit] | 0 : forwards[digit] + toRight;
  }
  // What is not a digit has fewer than four widths.
  if (sum % 10 || runs.length != 4 * count || (count != 8 && count >> 1 != 6))
    throw new Error("barcode must be 8, 12 or 13 digits with the right check digit");
  const middle = 2 * (count + first);
  return "515" + runs.slice(4 * first, middle) + "15151" + runs.slice(middle) + "515";
}

/** Whether these are the 8, 12 or 13 digits of such a code, of which the last checks the others. */
export function isEan(digits: string): boolean {
  try {
    return !!eanRuns(digits);
  } catch {
    return false;
  }
}
