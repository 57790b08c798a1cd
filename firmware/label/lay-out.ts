import { layouts } from "shelfink:layouts";
import { fontFiles, tuning } from "shelfink:target";
import type { PreparedTag } from "../api.js";
import { addBatteryMark, BATTERY_MARK_ITEMS } from "../layout/battery-mark.js";
import type { Faces, Item } from "../layout/display-list.js";
import { layOut } from "../layout/engine.js";
import { openFonts } from "../raster/font.js";
import { pack, type PackedList } from "../raster/packed-list.js";
import { pageOf } from "../raster/painter.js";

/** @ownsHelpers */
export function openFaces(): Faces {
  return openFonts(Graphics, fontFiles);
}

export function layOutTag(tag: PreparedTag, isMarked?: boolean): PackedList {
  // Inside the closure, the layouts' code would be read through once more.
  const named = layouts();
  return pack(
    (add: (item: Item) => void): void => {
      layOut(tag, pageOf(tuning), openFaces(), named, add);
      if (isMarked) addBatteryMark(pageOf(tuning), add);
    },
    isMarked ? BATTERY_MARK_ITEMS : 0,
  );
}
