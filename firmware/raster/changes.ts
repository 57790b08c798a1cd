import { max, min } from "../math.js";
import type { Panel } from "../panel/panel.js";
import { HEIGHT, NUMBERS_AN_ITEM, WIDTH, X, Y, type PackedList } from "./packed-list.js";
import type { RowRange } from "./painter.js";

function hasTwin(list: PackedList, index: number, others: PackedList): boolean {
  return others.contents.some((content: string, other: number): boolean => {
    let isSame = content == list.contents[index];
    for (let at = 0; isSame && at < NUMBERS_AN_ITEM; at++) {
      isSame = others.numbers[other * NUMBERS_AN_ITEM + at] == list.numbers[index * NUMBERS_AN_ITEM + at];
    }
    const font = others.fonts[other];
    return isSame && (!font || (!!list.fonts[index] && font.glyphs == list.fonts[index].glyphs));
  });
}

/** The controller's rows in which two display lists can differ, if there are any. */
export function changedRows(after: PackedList, before: PackedList, panel: Panel): RowRange | undefined {
  const sideways = panel.quarterTurns & 1;
  let start = panel.gates;
  let end = 0;
  const coverMissing = (list: PackedList, others: PackedList): void =>
    list.contents.forEach((_content: string, index: number): void => {
      if (hasTwin(list, index, others)) return;
      const first = list.numbers[index * NUMBERS_AN_ITEM + (sideways ? X : Y)];
      start = min(start, first);
      end = max(end, first + list.numbers[index * NUMBERS_AN_ITEM + (sideways ? WIDTH : HEIGHT)]);
    });
  coverMissing(after, before);
  coverMissing(before, after);
  if (start >= end) return;
  const firstRow = panel.quarterTurns < 2 ? start : panel.gates - end;
  return { firstRow, endRow: firstRow + end - start };
}
