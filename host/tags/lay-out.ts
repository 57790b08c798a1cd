import type { PreparedTag } from "../../firmware/api.js";
import { readTag } from "../../firmware/label/tag.js";
import type { Item } from "../../firmware/layout/display-list.js";
import { layOut } from "../../firmware/layout/engine.js";
import { layOutLarge } from "../../firmware/layout/standard/large.js";
import { layOutSmall } from "../../firmware/layout/standard/small.js";
import type { Panel } from "../../firmware/panel/panel.js";
import { openFonts } from "../../firmware/raster/font.js";
import { pack } from "../../firmware/raster/packed-list.js";
import { pageOf } from "../../firmware/raster/painter.js";
import { messageOf, ShelfinkError } from "../errors.js";
import { fontFilesFor, isLarge } from "../fonts/font-sets.js";
import { graphics } from "../natives/canvas.js";
import { toUtf8Bytes, utilities } from "../natives/strings.js";
import type { CustomLayout } from "./custom-layout.js";

/** Runs the label's own checks and layout. Throws where the label would refuse the tag. */
export function layOutPrepared(
  tag: PreparedTag,
  panel: Panel,
  custom: Pick<CustomLayout, "name" | "draw">[] = [],
): Item[] {
  const faces = openFonts(graphics, utilities, fontFilesFor(panel));
  const fields = Object.entries(tag).map(([field, text]) => [
    field,
    typeof text === "string" ? toUtf8Bytes(text) : text,
  ]);
  const layouts = new Map([["standard", isLarge(panel) ? layOutLarge : layOutSmall]]);
  for (const { name, draw } of custom) layouts.set(name, draw);
  try {
    const checked = readTag(utilities, Object.fromEntries(fields));
    const items: Item[] = [];
    layOut(checked, pageOf(panel), faces, [...layouts], (item) => items.push({ ...item }));
    // The label packs the list, which limits its length.
    pack((add) => items.forEach(add));
    return items;
  } catch (error) {
    throw new ShelfinkError(messageOf(error));
  }
}
