import type { Sheet } from "shelfink";

/** The price in white on a bar at the right, and the words at its left. */
export default function sideBar(sheet: Sheet): void {
  const margin = sheet.height >> 5;
  const area = sheet.page(0, 0);

  const bar = sheet.cut(area, "right", sheet.width >> 1);
  sheet.fill(bar, sheet.accent);
  sheet.inset(bar, margin, margin);
  if (sheet.tag.notice) {
    sheet.paragraph("notice", bar, { size: 34, bold: true, centred: true, whole: true });
  } else {
    const unitPrice = sheet.line("unitPrice", { size: 22 });
    if (unitPrice) sheet.put(unitPrice, sheet.cut(bar, "bottom", unitPrice.height), 0.5);
    sheet.price(bar, sheet.accent, 0.5);
  }

  sheet.inset(area, margin, margin);
  sheet.paragraph("name", area, { size: 34, bold: true });
  sheet.paragraph("brand", area, { size: 20 });
}
