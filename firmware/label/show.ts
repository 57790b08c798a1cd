import { fontFiles, panel } from "shelfink:target";
import type { Tag } from "../api.js";
import type { Item } from "../layout/display-list.js";
import { layOutRegular } from "../layout/regular.js";
import { updateGlass, type Done } from "../panel/update.js";
import { openFonts } from "../raster/font.js";
import { createPainter, pageOf } from "../raster/painter.js";
import { readTag } from "./tag.js";

/** Holds a whole 2.13" frame, or a tenth of the 5.83" one, in about 310 of an nRF52832's 2,630 blocks. */
const BAND_BYTES = 4000;

let updating = false;
let waiting: { items: Item[]; done: Done } | undefined;

function printOutcome(error?: Error): void {
  print(error ? "Update failed: " + error.message : "Tag shown");
}

function startWaitingUpdate(): void {
  if (updating || !waiting) return;
  const done = waiting.done;
  const paint = createPainter(Graphics, panel, BAND_BYTES, waiting.items);
  waiting = undefined;
  updating = true;
  updateGlass(paint, (error?: Error): void => {
    updating = false;
    // The next tag must go ahead even if the user's callback throws.
    if (waiting) setTimeout(startWaitingUpdate, 0);
    done(error);
  });
}

/** Lays a tag out and puts it on the glass. A refresh is never cut short: the newest tag waits for it to end. */
export function show(tag: Tag, done?: Done): void {
  const items = layOutRegular(readTag(E, tag), pageOf(panel), openFonts(Graphics, E, fontFiles));
  const replaced = waiting;
  waiting = { items, done: done || printOutcome };
  startWaitingUpdate();
  if (replaced) replaced.done(new Error("a newer tag took its place"));
}
