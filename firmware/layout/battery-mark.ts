import { BLACK, type Item, type Page, type TextItem } from "./display-list.js";

export const BATTERY_MARK_ITEMS = 3;

/** A nearly empty cell, in the top right corner. It fits the margin of the built-in layouts. */
export function addBatteryMark(page: Page, add: (item: Item) => void): void {
  const unit = 1 + (page.width >> 8);
  const addBox = (inset: number, top: number, height: number, isReversed?: boolean): void =>
    add({
      x: page.width - (5 - inset) * unit,
      y: top * unit,
      width: (5 - 2 * inset) * unit,
      height: height * unit,
      ink: BLACK,
      isReversed,
    } as TextItem);
  addBox(1, 2, 1);
  addBox(0, 3, 14);
  addBox(1, 4, 10, true);
}
