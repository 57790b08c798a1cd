// What a label holds: a tag, and the other faces that it can turn to.
import type { PreparedTag, ScheduledTag, Variant } from "../api.js";

/** All that one order gave: the tag, its page, its stand-in, and then its schedule. Empty for a white glass. */
export type Content = ScheduledTag[];

// A view is an index into the content, or white.
export const WHITE = -1;
export const REGULAR = 0;
export const PAGE = 1;
export const STAND_IN = 2;
export const FIRST_SCHEDULED = 3;

/** Shown where no price can be trusted. */
export const NO_PRICE_NOTICE = "Please ask for the price";

/** A clock that has not been set counts from 1970. This is in November 2023. */
export const EARLIEST_TIME = 1700000000;
/** Beyond this, a time is most likely in milliseconds. */
export const LATEST_TIME = 4000000000;

/** A frame numbers them in this order, so add new ones to frames in a new version. */
// prettier-ignore
export const FIELD_NAMES: (keyof Variant)[] = [
  "name", "price", "decimals", "per", "unitPrice", "wasPrice", "saving", "deal", "notice", "brand", "description",
  "barcode", "qr", "layout", "sign",
];
const BRAND_PLACE = 9;

/**
 * Whether a variant takes the field at this place from its tag: the name, and all from the brand on. No amount is among
 * them, so that none can stand beside the wrong price.
 */
export function isInherited(place: number): boolean {
  return !place || place >= BRAND_PLACE;
}

export function requireShowable(tag: Variant): PreparedTag {
  if (!tag.name || !(tag.price || tag.notice)) throw new Error("a tag needs a name and a price: see label.help()");
  return tag as PreparedTag;
}

/** The whole tag that one entry stands for, with its fields in their fixed order; or nothing, if the entry is empty. */
export function tagAt(content: Content, index: number): PreparedTag | undefined {
  const variant = content[index];
  if (!variant || !Object.keys(variant).length) return;
  if (index == REGULAR) return requireShowable(variant);
  const tag: Record<string, unknown> = {};
  let place = 0;
  for (const field of FIELD_NAMES) {
    const value = variant[field] || (isInherited(place) && content[REGULAR][field]);
    if (value) tag[field] = value;
    place++;
  }
  return requireShowable(tag);
}
