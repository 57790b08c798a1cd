// Typed tags are stored as an encoded list, and those of a frame as its body. docs/state.md has both.
import type { ScheduledTag } from "../api.js";
import { FIELD_NAMES, type Content } from "../tag/content.js";
import { decode, KIND_BITS, LIST } from "./encoding.js";

export function decodeContent(text: string): Content {
  const cursor = { cursorAt: 0 };
  if ((text.charCodeAt(0) & KIND_BITS) == LIST) return decode(text, cursor) as Content;
  const fields = (FIELD_NAMES as (keyof ScheduledTag)[]).concat(["starts", "ends"]);
  const content: Content = [];
  const end = text.length;
  let entry: ScheduledTag;
  while (cursor.cursorAt < end) {
    const field = fields[text.charCodeAt(cursor.cursorAt++)];
    // The byte that starts an entry is no field's.
    if (field) entry![field] = decode(text, cursor) as never;
    else content.push((entry = {}));
  }
  return content;
}
