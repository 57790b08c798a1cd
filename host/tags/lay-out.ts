import type { PreparedTag, ShowOptions, Variant } from "../../firmware/api.js";
import { readContent } from "../../firmware/repl/read-content.js";
import { tagAt, type Content } from "../../firmware/tag/content.js";
import { readFields, requireSmall } from "../../firmware/repl/read-tag.js";
import type { Item } from "../../firmware/layout/display-list.js";
import { layOut } from "../../firmware/layout/engine.js";
import { layOutLarge } from "../../firmware/layout/standard/large.js";
import { layOutSmall } from "../../firmware/layout/standard/small.js";
import type { Panel } from "../../firmware/panel/panel.js";
import { openFonts } from "../../firmware/raster/font.js";
import { pageOf } from "../../firmware/layout/page.js";
import { inDrawingOrder } from "../../firmware/raster/packed-list.js";
import { ATTACHED_DIRECTION } from "../../firmware/tag/attachment.js";
import { messageOf, ShelfinkError } from "../errors.js";
import { fontFilesFor, isLarge } from "../fonts/font-sets.js";
import { graphics } from "../natives/canvas.js";
import { toUtf8Bytes, utilities } from "../natives/strings.js";
import type { CustomLayout } from "./custom-layout.js";
import { pack } from "./pack.js";

type Layouts = Pick<CustomLayout, "name" | "draw">[];

/** The label would refuse these tags for their size, or for what they take from one another. */
export class NoRoomError extends ShelfinkError {}

/** As a label's REPL gets it: with its text in UTF-8. */
function asTyped<Fields extends Variant>(tag: Fields): Fields {
  const fields = Object.entries(tag).map(([field, text]) => [
    field,
    typeof text === "string" ? toUtf8Bytes(text) : text,
  ]);
  return Object.fromEntries(fields);
}

function asDrawn(item: Item): Item {
  if (!("face" in item) || !item.face.attachment) return { ...item };
  return { ...item, text: inDrawingOrder(item.text, item.face.attachment[ATTACHED_DIRECTION] as number) };
}

function layOutChecked(tag: PreparedTag, panel: Panel, custom: Layouts): Item[] {
  const faces = openFonts(graphics, fontFilesFor(panel));
  const layouts = new Map([["standard", isLarge(panel) ? layOutLarge : layOutSmall]]);
  for (const { name, draw } of custom) layouts.set(name, draw);
  const items: Item[] = [];
  layOut(tag, pageOf(panel), faces, [...layouts], (item) => items.push(asDrawn(item)));
  // The label packs the list, which limits its length.
  pack(items);
  return items;
}

/** Runs the label's own checks and layout. Throws where the label would refuse the tag. */
export function layOutPrepared(tag: PreparedTag, panel: Panel, custom: Layouts = []): Item[] {
  try {
    return layOutChecked(requireSmall(readFields(utilities, asTyped(tag), [])), panel, custom);
  } catch (error) {
    throw new ShelfinkError(messageOf(error));
  }
}

/** What a label makes of all that one `label.show` gives. */
export function contentOf(tag: PreparedTag, { page, standIn, schedule }: ShowOptions): Content {
  const options = {
    page: page && asTyped(page),
    standIn: standIn && asTyped(standIn),
    schedule: schedule?.map(asTyped),
  };
  try {
    return readContent(utilities, asTyped(tag), options);
  } catch (error) {
    const message = messageOf(error);
    throw /over \d+ bytes/.test(message) ? new NoRoomError(message) : new ShelfinkError(message);
  }
}

/** Lays out each tag of that content. */
export function layOutContent(
  tag: PreparedTag,
  options: ShowOptions,
  panel: Panel,
  custom: Layouts = [],
): (Item[] | undefined)[] {
  const content = contentOf(tag, options);
  try {
    return content
      .map((_, index) => tagAt(content, index))
      .map((whole) => whole && layOutChecked(whole, panel, custom));
  } catch (error) {
    throw new NoRoomError(messageOf(error));
  }
}
