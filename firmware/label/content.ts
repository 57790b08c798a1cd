import type { PreparedTag, ScheduledTag, ShowOptions, Variant } from "../api.js";
import { floor } from "../math.js";
import { keysOf } from "../objects.js";
import type { Utilities } from "../types/natives.js";
import { BRAND_PLACE, fieldNames, readFields, readTag, requireShowable, requireSmall, sizeOf } from "./tag.js";

/** All that one `label.show` gave: the tag, its page, its stand-in, and then its schedule. Empty for a white glass. */
export type Content = ScheduledTag[];

export const REGULAR = 0;
export const PAGE = 1;
export const STAND_IN = 2;
export const FIRST_SCHEDULED = 3;

/** Shown where no price can be trusted. */
export const NO_PRICE_NOTICE = "Please ask for the price";

export const MAX_SCHEDULED = 8;
export const MAX_CONTENT_BYTES = 2650;
/** Counted for each field, for the flash that it takes beside its text. */
const FIELD_BYTES = 20;
/** A clock that has not been set counts from 1970. This is in November 2023. */
export const EARLIEST_TIME = 1700000000;
/** Beyond this, a time is most likely in milliseconds. @startsAfresh */
const LATEST_TIME = 4000000000;

/**
 * Whether a variant takes a field from its tag: the name, and all from the brand on. No amount is among them, so that none
 * can stand beside the wrong price.
 */
export function isInherited(place: number): boolean {
  return !place || place >= BRAND_PLACE;
}

export function requireTime(name: string, time: unknown): number {
  if (typeof time == "number" && time >= EARLIEST_TIME && time < LATEST_TIME) return floor(time);
  throw new Error(name + " must be a date, in seconds since 1970");
}

/** The whole tag that one entry stands for, with its fields in their fixed order; or nothing, if the entry is empty. */
export function tagAt(content: Content, index: number): PreparedTag | undefined {
  const variant = content[index];
  if (!variant || !keysOf(variant).length) return;
  const tag: Record<string, unknown> = {};
  fieldNames().forEach((field, place): void => {
    const value = variant[field] || (isInherited(place) && content[REGULAR][field]);
    if (value) tag[field] = value;
  });
  return requireShowable(tag);
}

/** What counts against `MAX_CONTENT_BYTES`. */
export function sizeOfVariant(variant: Variant): number {
  return sizeOf(variant) + FIELD_BYTES * keysOf(variant).length;
}

/** Checks what `label.show` was given, but for whether each tag fits the panel. */
export function readContent(utilities: Utilities, typed: PreparedTag, options: ShowOptions): Content {
  const schedule = options.schedule || [];
  if (!Array.isArray(schedule) || schedule.length > MAX_SCHEDULED) {
    throw new Error("schedule must be a list of up to " + MAX_SCHEDULED + " tags");
  }
  const content: Content = [readTag(utilities, typed)];
  let bytes = sizeOfVariant(content[REGULAR]);
  for (const given of [options.page, options.standIn].concat(schedule) as ScheduledTag[]) {
    const isScheduled = content.length >= FIRST_SCHEDULED;
    const times = isScheduled ? ["starts", "ends"] : [];
    const variant: ScheduledTag = readFields(utilities, given, times);
    const index = content.push(variant) - 1;
    if (given || isScheduled) requireSmall(tagAt(content, index) || {});
    bytes += sizeOfVariant(variant) + FIELD_BYTES * times.length;
    for (const key of times as ("starts" | "ends")[]) {
      if (given[key] !== undefined) variant[key] = requireTime(key, given[key]);
    }
    if (isScheduled && !((variant.starts || 0) < (variant.ends || (variant.starts && LATEST_TIME) || 0))) {
      throw new Error("a scheduled tag needs starts, a later ends, or both");
    }
  }
  if (bytes > MAX_CONTENT_BYTES) throw new Error("the tags together are over " + MAX_CONTENT_BYTES + " bytes");
  return content;
}
