import type { BarsItem, Item, TextItem } from "../layout/display-list.js";
import type { Panel } from "../panel/panel.js";
import type { RowRange } from "./painter.js";

/** The rows in which two pictures can differ, and the items of each that reach into them. */
export interface Change extends RowRange {
  before: Item[];
  after: Item[];
}

function isSame(first: Item, second: Item): boolean {
  return Object.keys(first).every((name: string): boolean => {
    const key = name as keyof (TextItem | BarsItem);
    return first[key] === second[key];
  });
}

/** Compares display lists that share their faces. Gives nothing if they differ in no rows, or in over `mostRows`. */
export function findChange(after: Item[], before: Item[], panel: Panel, mostRows: number): Change | undefined {
  const sideways = panel.quarterTurns & 1;
  const startOf = (item: Item): number => (sideways ? item.x : item.y);
  const endOf = (item: Item): number => startOf(item) + (sideways ? item.width : item.height);
  let start = panel.gates;
  let end = 0;
  const coverMissing = (items: Item[], others: Item[]): void =>
    items.forEach((item: Item): void => {
      if (others.some((other: Item): boolean => isSame(item, other))) return;
      start = Math.min(start, startOf(item));
      end = Math.max(end, endOf(item));
    });
  coverMissing(after, before);
  coverMissing(before, after);
  if (start >= end || end - start > mostRows) return;
  const isInside = (item: Item): boolean => startOf(item) < end && endOf(item) > start;
  const firstRow = panel.quarterTurns < 2 ? start : panel.gates - end;
  return { firstRow, endRow: firstRow + end - start, before: before.filter(isInside), after: after.filter(isInside) };
}
