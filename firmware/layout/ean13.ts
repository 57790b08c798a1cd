export const EAN13_QUIET_LEFT = 11;
/** 95 for the symbol, and both quiet zones. */
export const EAN13_MODULES = 113;

/** Whether these are 13 digits of which the last checks the others. */
export function isEan13(digits: string): boolean {
  let sum = 0;
  for (let index = 0; index < 13; index++) sum += +digits[index] * (index & 1 ? 3 : 1);
  return digits.length == 13 && /^\d+$/.test(digits) && sum % 10 == 0;
}

/** The widths of the bars and spaces of an EAN-13, starting with a bar. */
export function ean13Runs(digits: string): string {
  if (!isEan13(digits)) throw new Error("barcode must be 13 digits with the right check digit");
  // The first digit has no bars. It chooses which of the next six are written backwards, one bit each.
  const backwards = "\x00\x0b\x0d\x0e\x13\x19\x1c\x15\x16\x1a".charCodeAt(+digits[0]);
  let runs = "111";
  for (let index = 1; index < 13; index++) {
    const at = 4 * +digits[index];
    const widths = "3211222121221411113212311114131212133112".slice(at, at + 4);
    runs += (backwards << index) & 64 ? widths[3] + widths[2] + widths[1] + widths[0] : widths;
    if (index == 6) runs += "11111";
  }
  return runs + "111";
}
