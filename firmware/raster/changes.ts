import type { Panel } from "../panel/panel.js";
import { NUMBERS_AN_ITEM, TO_EXTENT, Y, type PackedList } from "./packed-list.js";
import type { RowRange } from "./painter.js";

function numbersOf(list: PackedList, index: number): string {
  return "" + new Int16Array(list.numbers.buffer, 2 * NUMBERS_AN_ITEM * index, NUMBERS_AN_ITEM);
}

function hasTwin(list: PackedList, index: number, others: PackedList): boolean {
  for (let other = 0; other < others.contents.length; other++) {
    if (others.contents[other] != list.contents[index] || numbersOf(others, other) != numbersOf(list, index)) continue;
    if (others.fonts[other] == list.fonts[index] && others.glyphs[other] == list.glyphs[index]) return true;
  }
  return false;
}

/** The controller's rows in which two display lists can differ, if there are any. */
export function changedRows(after: PackedList, before: PackedList, panel: Panel): RowRange | undefined {
  const sideways = panel.quarterTurns & 1;
  let start = panel.gates;
  let end = 0;
  for (const list of [after, before]) {
    for (let index = 0; index < list.contents.length; index++) {
      if (hasTwin(list, index, list === after ? before : after)) continue;
      const at = index * NUMBERS_AN_ITEM + Y - sideways;
      start = Math.min(start, list.numbers[at]);
      end = Math.max(end, list.numbers[at] + list.numbers[at + TO_EXTENT]);
    }
  }
  if (start >= end) return;
  const firstRow = panel.quarterTurns < 2 ? start : panel.gates - end;
  return { firstRow, endRow: firstRow + end - start };
}
