/** Whether these are the 8, 12 or 13 digits of an EAN-8, a UPC-A or an EAN-13, of which the last checks the others. */
export function isEan(digits: string): boolean {
  const count = digits.length;
  let sum = 0;
  for (let index = 0; index < count; index++) sum += +digits[index] * ((count - index) & 1 ? 1 : 3);
  return /^\d+$/.test(digits) && (count == 8 || count == 12 || count == 13) && sum % 10 == 0;
}

/** The widths of the bars and spaces of such a code, starting with a bar. */
export function eanRuns(digits: string): string {
  if (!isEan(digits)) throw new Error("barcode must be 8, 12 or 13 digits with the right check digit");
  // The first of 13 digits has no bars. It chooses which of the next six are written backwards, one bit each.
  const first = digits.length & 1;
  const backwards = first && "\x00\x0b\x0d\x0e\x13\x19\x1c\x15\x16\x1a".charCodeAt(+digits[0]);
  let runs = "111";
  for (let index = first; index < digits.length; index++) {
    const at = 4 * +digits[index];
    const widths = "3211222121221411113212311114131212133112".slice(at, at + 4);
    runs += (backwards << index) & 64 ? widths[3] + widths[2] + widths[1] + widths[0] : widths;
    if (index == (digits.length - 1) >> 1) runs += "11111";
  }
  return runs + "111";
}
