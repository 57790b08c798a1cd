// Typed tags are stored as an encoded list, and those of a frame as its body. docs/state.md has both.
import type { ScheduledTag } from "../api.js";
import type { Content } from "../label/content.js";
import { fieldNames } from "../label/tag.js";
import { decode, LIST } from "./encoding.js";

export function decodeContent(text: string): Content {
  const cursor = { cursorAt: 0 };
  if (text.charCodeAt(0) >> 6 == LIST >> 6) return decode(text, cursor) as Content;
  const fields = (fieldNames() as (keyof ScheduledTag)[]).concat(["starts", "ends"]);
  const content: Content = [];
  const end = text.length;
  let entry: ScheduledTag;
  while (cursor.cursorAt < end) {
    const field = fields[text.charCodeAt(cursor.cursorAt++)];
    if (field) entry![field] = decode(text, cursor) as never;
    else content.push((entry = {}));
  }
  return content;
}
