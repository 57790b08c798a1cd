import type { Sheet } from "shelfink";

/** Its price is set from inside two callbacks, which takes more stack than an nRF52832 can spare. */
export default function tooDeep(sheet: Sheet): void {
  const area = sheet.page(2, 2);

  sheet.paragraph("name", area, { maxHeight: sheet.height >> 2 });
  [[area]].forEach((row) => {
    row.forEach((box) => {
      sheet.price(box, sheet.black, 0.5);
    });
  });
}
