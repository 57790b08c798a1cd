import type { Attachment, PreparedTag, Variant } from "../api.js";
import { toLabelText } from "../raster/charset.js";
import { ATTACHMENT_FORMAT_VERSION } from "../tag/attachment.js";
import { FIELD_NAMES, requireShowable } from "../tag/content.js";
import type { Utilities } from "../types/natives.js";

export const MAX_FIELD_LENGTH = 200;
/** Of text and attachments together. */
export const MAX_TAG_BYTES = 2200;
/** Counted for each attachment, for the RAM that it takes beside its bytes. */
const ATTACHMENT_BYTES = 80;

/** About how much RAM a tag takes. */
export function sizeOf(tag: Variant): number {
  let bytes = 0;
  for (const field of Object.keys(tag)) {
    const value = tag[field as keyof Variant];
    if (Array.isArray(value)) bytes += ATTACHMENT_BYTES;
    for (const part of ([] as unknown[]).concat(value as unknown[])) if (typeof part == "string") bytes += part.length;
  }
  return bytes;
}

/** Checks fields as they were typed, in UTF-8, and returns them in the label's character set and in a fixed order. */
export function readFields(utilities: Utilities, typed: Variant, otherKeys: string[]): Variant {
  const tag: Record<string, string | Attachment> = {};
  if (typeof typed != "object" || !typed) typed = {};
  for (const key of Object.keys(typed)) {
    if (!otherKeys.concat(FIELD_NAMES).includes(key))
      throw new Error("a tag has no " + key + ": use " + FIELD_NAMES.join(", "));
  }
  for (const field of FIELD_NAMES) {
    let value = typed[field];
    if (typeof value == "string") {
      value = toLabelText(utilities, value);
      if (value.length > MAX_FIELD_LENGTH) throw new Error(field + " is over " + MAX_FIELD_LENGTH + " characters");
    } else if (value !== undefined) {
      if (!Array.isArray(value) || field == "price") throw new Error(field + " must be text: put it in quotes");
      if (value[0] !== ATTACHMENT_FORMAT_VERSION) throw new Error(field + " is attached in an unknown format");
    }
    if (value) tag[field] = value;
  }
  return tag;
}

export function requireSmall(tag: Variant): PreparedTag {
  if (sizeOf(tag) > MAX_TAG_BYTES) throw new Error("the tag is over " + MAX_TAG_BYTES + " bytes");
  return requireShowable(tag);
}
