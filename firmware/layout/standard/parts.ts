// What the small and the large layout share.
import { max } from "../../math.js";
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
  const plain = sheet.line("unitPrice", { size: (5 * size) / 6 });
  for (const line of [bold, plain]) {
    if (line && line.width <= room.width && line.height <= room.height) return void sheet.put(line, room, 1);
  }
  return sheet.width > sheet.height && !sheet.tag.wasPrice && bold && bold.width < sheet.width / 3 ? bold : plain;
}

/** The price, with the saving, the old price and the unit price beside it or under it: wherever it stays larger. */
export function addPrice(sheet: Sheet, area: Box, unitPrice: TextItem | undefined, size: number, gap: number): void {
  const saving = sheet.line("saving", { size: (3 * size) / 2, bold: true });
  let was = sheet.line("wasPrice", { size, bold: true });
  if (was && was.width > area.width) was = sheet.line("wasPrice", { size: size / 2 });
  if (saving) saving.ink = sheet.accent;
  const notes: TextItem[] = [];
  let width = 0;
  let height = 0;
  for (const line of [unitPrice, was, saving]) {
    // The saving follows from the two prices, so a crowded tag does without it.
    if (line && (line !== saving || height + line.height <= area.height)) {
      notes.push(line);
      width = max(width, line.width + 3 * gap);
      height += line.height;
    }
  }
  const isBeside =
    height <= area.height &&
    sheet.priceSize(area.width - width, area.height) >= sheet.priceSize(area.width, area.height - height);
  const column = isBeside ? sheet.cut(area, "left", width) : area;
  if (isBeside && was) sheet.cut(column, "bottom", (column.height - height) >> 1);
  for (const line of notes) sheet.put(line, sheet.cut(column, "bottom", line.height), isBeside ? 0 : 1);
  if (was) {
    if (!isBeside) sheet.cut(area, "bottom", gap);
    sheet.fill(area, sheet.accent);
    sheet.inset(area, 2 * gap, 2 * gap);
  }
  sheet.price(area, sheet.accent, was || sheet.width < sheet.height ? 0.5 : 1);
}
