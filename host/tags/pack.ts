import type { Item } from "../../firmware/layout/display-list.js";
import { openList, type PackedList } from "../../firmware/raster/packed-list.js";

/** A display list as the label keeps it. Throws if it has more items than a label takes. */
export function pack(items: Item[]): PackedList {
  const list = openList(0);
  items.forEach(list.add);
  return list.close();
}
