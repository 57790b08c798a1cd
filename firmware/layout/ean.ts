// Each number lists the runs of one digit as a `BarsItem` has them: widths, with `BAR_MARK` added for a bar.
const LEFT_FORWARDS = [3615, 2625, 2526, 1815, 1536, 1635, 1518, 1716, 1617, 3516];
const LEFT_BACKWARDS = [1527, 1626, 2616, 1545, 2715, 1725, 4515, 2535, 3525, 2517];
const RIGHT = [7251, 6261, 6162, 5451, 5172, 5271, 5154, 5352, 5253, 7152];
/** The first of 13 digits has no bars. It chooses which of the next six are written backwards, from the lowest bit up. */
const BACKWARDS_BY_FIRST_DIGIT = [0x00, 0x34, 0x2c, 0x1c, 0x32, 0x26, 0x0e, 0x2a, 0x1a, 0x16];
const END_GUARD = "515";
const MIDDLE_GUARD = "15151";

/** Whether these are the 8, 12 or 13 digits of an EAN-8, a UPC-A or an EAN-13, of which the last checks the others. */
export function isEan(digits: string): boolean {
  const count = digits.length;
  if (![8, 12, 13].includes(count) || /\D/.test(digits)) return false;
  let weight = count % 2 ? 1 : 3;
  let sum = 0;
  for (const digit of digits) {
    sum += weight * +digit;
    weight = 4 - weight;
  }
  return sum % 10 == 0;
}

/** The runs of such a code, as a `BarsItem` has them. */
export function eanRuns(digits: string): string {
  if (!isEan(digits)) throw new Error("barcode must be 8, 12 or 13 digits with the right check digit");
  const first = digits.length % 2;
  const half = digits.length >> 1;
  const backwards = first && BACKWARDS_BY_FIRST_DIGIT[+digits[0]];
  let left = "";
  let right = "";
  for (let place = 0; place < half; place++) {
    left += ((backwards >> place) & 1 ? LEFT_BACKWARDS : LEFT_FORWARDS)[+digits[first + place]];
    right += RIGHT[+digits[first + half + place]];
  }
  return END_GUARD + left + MIDDLE_GUARD + right + END_GUARD;
}
