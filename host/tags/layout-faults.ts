import type { Box, Item } from "../../firmware/layout/display-list.js";
import type { Panel } from "../../firmware/panel/panel.js";
import { pageOf } from "../../firmware/layout/page.js";
import { quote } from "../errors.js";

function contains(outer: Box, inner: Box): boolean {
  const right = outer.x + outer.width - inner.x - inner.width;
  return Math.min(inner.x - outer.x, inner.y - outer.y, right, outer.y + outer.height - inner.y - inner.height) >= 0;
}

function overlaps(a: Box, b: Box): boolean {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

function nameOf(item: Item): string {
  if ("text" in item) return item.face.attachment ? "a line of attached text" : quote(item.text);
  return "runs" in item ? "the barcode" : "bits" in item ? "the QR code" : "a fill";
}

/** What is wrong with a display list: an item off the page, off the pixel grid, or over another. */
export function layoutFaults(items: Item[], panel: Panel): string[] {
  const page = { x: 0, y: 0, ...pageOf(panel) };
  return items.flatMap((item, index) => {
    if (![item.x, item.y, item.width, item.height].every(Number.isInteger))
      return `${nameOf(item)} is not on whole pixels`;
    if (!contains(page, item)) return `${nameOf(item)} runs off the page`;
    const isItsField = (other: Item): boolean =>
      "text" in item && item.isReversed === true && nameOf(other) === "a fill" && contains(other, item);
    const covered = items.slice(0, index).filter((other) => overlaps(item, other) && !isItsField(other));
    return covered.map((other) => `${nameOf(item)} overlaps ${nameOf(other)}`);
  });
}
