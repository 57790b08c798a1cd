// What the small and the large layout share.
import type { Box, TextItem } from "../display-list.js";
import type { Sheet } from "../sheet.js";

/** White text on a field of ink. */
export function addBanner(sheet: Sheet, field: "deal" | "notice", box: Box, ink: number, size: number): void {
  sheet.fill(box, ink);
  sheet.paragraph(field, sheet.inset(box, 3, 0), { size, bold: true, centred: true, whole: true });
}

/** The unit price in the room beside the barcode, if it fits there. Otherwise it is returned, to go by the price. */
export function addUnitPrice(sheet: Sheet, room: Box, size: number): TextItem | undefined {
  const bold = sheet.line("unitPrice", { size, bold: true });
  if (!bold) return;
  if (bold.width <= room.width && bold.height <= room.height) return void sheet.put(bold, room, 1);
  const staysBold = sheet.width > sheet.height && !sheet.tag.wasPrice && bold.width < sheet.width / 3;
  // Plain text is at least a third as wide as bold.
  if (staysBold && bold.width > 3 * room.width) return bold;
  const plain = sheet.line("unitPrice", { size: (5 * size) / 6 })!;
  if (plain.width <= room.width && plain.height <= room.height) return void sheet.put(plain, room, 1);
  return staysBold ? bold : plain;
}

/** The price, with the saving, the old price and the unit price beside it or under it: wherever it stays larger. */
export function addPrice(sheet: Sheet, area: Box, unitPrice: TextItem | undefined, size: number, gap: number): void {
  const saving = sheet.tag.saving && sheet.line("saving", { size: (3 * size) / 2, bold: true });
  let was = sheet.tag.wasPrice && sheet.line("wasPrice", { size, bold: true });
  const notes = unitPrice ? [unitPrice] : [];
  let width = unitPrice ? unitPrice.width + 3 * gap : 0;
  let height = unitPrice ? unitPrice.height : 0;
  if (was || saving) {
    if (was && was.width > area.width) was = sheet.line("wasPrice", { size: size / 2 });
    if (saving) saving.ink = sheet.accent;
    for (const line of [was, saving]) {
      // The saving follows from the two prices, so a crowded tag does without it.
      if (line && (line === was || height + line.height <= area.height)) {
        notes.push(line);
        width = Math.max(width, line.width + 3 * gap);
        height += line.height;
      }
    }
  }
  const isBeside =
    height <= area.height &&
    sheet.priceSize(area.width - width, area.height) >= sheet.priceSize(area.width, area.height - height);
  const column = isBeside ? sheet.cut(area, "left", width) : area;
  if (isBeside && was) sheet.cut(column, "bottom", (column.height - height) >> 1);
  for (const line of notes) {
    const row = sheet.cut(column, "bottom", line.height);
    sheet.put(line, row, isBeside ? 0 : 1);
  }
  if (was) {
    if (!isBeside) sheet.cut(area, "bottom", gap);
    sheet.fill(area, sheet.accent);
    sheet.inset(area, 2 * gap, 2 * gap);
  }
  sheet.price(area, sheet.accent, was || sheet.width < sheet.height ? 0.5 : 1);
}
