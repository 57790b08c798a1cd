import type { BarsItem, Item, TextItem } from "../layout/display-list.js";
import type { Panel } from "../panel/panel.js";
import type { RowRange } from "./painter.js";

/** The controller's rows in which two display lists that share their faces can differ, if there are any. */
export function changedRows(items: Item[], previous: Item[], panel: Panel): RowRange | undefined {
  const sideways = panel.quarterTurns & 1;
  const describe = (item: TextItem & BarsItem): string =>
    [item.x, item.y, item.width, item.height, item.ink, item.scale, item.module, item.runs, item.text].join(" ");
  let start = panel.gates;
  let end = 0;
  const coverMissing = (from: Item[], others: Item[]): void =>
    (from as (TextItem & BarsItem)[]).forEach((item: TextItem & BarsItem): void => {
      const isTwin = (other: TextItem & BarsItem): boolean =>
        other.y == item.y && other.face === item.face && describe(other) == describe(item);
      if ((others as (TextItem & BarsItem)[]).some(isTwin)) return;
      start = Math.min(start, sideways ? item.x : item.y);
      end = Math.max(end, sideways ? item.x + item.width : item.y + item.height);
    });
  coverMissing(items, previous);
  coverMissing(previous, items);
  if (start >= end) return;
  return panel.quarterTurns < 2
    ? { firstRow: start, endRow: end }
    : { firstRow: panel.gates - end, endRow: panel.gates - start };
}
