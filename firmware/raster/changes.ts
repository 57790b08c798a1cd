import type { Panel } from "../panel/panel.js";
import { NUMBERS_AN_ITEM, TO_EXTENT, Y, type PackedList } from "./packed-list.js";
import type { RowRange } from "./painter.js";

function numbersOf(list: PackedList, index: number): string {
  return "" + new Int16Array(list.numbers.buffer, 2 * NUMBERS_AN_ITEM * index, NUMBERS_AN_ITEM);
}

function hasTwin(list: PackedList, index: number, own: string, others: PackedList): boolean {
  return others.contents.some(
    (content: string, other: number): boolean =>
      content == own &&
      numbersOf(others, other) == numbersOf(list, index) &&
      others.fonts[other] == list.fonts[index] &&
      others.glyphs[other] == list.glyphs[index],
  );
}

/** The controller's rows in which two display lists can differ, if there are any. */
export function changedRows(after: PackedList, before: PackedList, panel: Panel): RowRange | undefined {
  const sideways = panel.quarterTurns & 1;
  let start = panel.gates;
  let end = 0;
  const coverMissing = (list: PackedList, others: PackedList): void =>
    list.contents.forEach((content: string, index: number): void => {
      if (hasTwin(list, index, content, others)) return;
      const at = index * NUMBERS_AN_ITEM + Y - sideways;
      start = Math.min(start, list.numbers[at]);
      end = Math.max(end, list.numbers[at] + list.numbers[at + TO_EXTENT]);
    });
  coverMissing(after, before);
  coverMissing(before, after);
  if (start >= end) return;
  const firstRow = panel.quarterTurns < 2 ? start : panel.gates - end;
  return { firstRow, endRow: firstRow + end - start };
}
