import type { Tag } from "../api.js";
import { toLabelText } from "../raster/charset.js";
import type { Utilities } from "../types/natives.js";

export const MAX_FIELD_LENGTH = 200;

/** Checks a tag as it was typed, in UTF-8, and returns it in the label's character set. */
export function readTag(utilities: Utilities, typed: Tag): Tag {
  const fields = ["name", "price", "unitPrice", "barcode"];
  const tag: Record<string, string> = {};
  Object.keys(typeof typed == "object" && typed ? typed : {}).forEach((field: string): void => {
    const value = typed[field as keyof Tag];
    if (!fields.includes(field)) throw new Error("a tag has no " + field + ": use " + fields.join(", "));
    if (value === undefined) return;
    if (typeof value != "string") throw new Error(field + " must be text: put it in quotes");
    tag[field] = toLabelText(utilities, value);
    if (tag[field].length > MAX_FIELD_LENGTH) throw new Error(field + " is over " + MAX_FIELD_LENGTH + " characters");
  });
  if (!tag.name || !tag.price) throw new Error("a tag needs a name and a price: see label.help()");
  return tag as unknown as Tag;
}
