// For each digit in turn, its four runs as a `BarsItem` has them: widths, with `BAR_MARK` added for a bar.
const LEFT_FORWARDS = "3615262525261815153616351518171616173516";
const LEFT_BACKWARDS = "1527162626161545271517254515253535252517";
const RIGHT = "7251626161625451517252715154535252537152";
const RUNS_A_DIGIT = 4;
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
    const leftRuns = (backwards >> place) & 1 ? LEFT_BACKWARDS : LEFT_FORWARDS;
    left += leftRuns.substr(RUNS_A_DIGIT * +digits[first + place], RUNS_A_DIGIT);
    right += RIGHT.substr(RUNS_A_DIGIT * +digits[first + half + place], RUNS_A_DIGIT);
  }
  return END_GUARD + left + MIDDLE_GUARD + right + END_GUARD;
}
