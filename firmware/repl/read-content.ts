import type { PreparedTag, ScheduledTag, ShowOptions, Variant } from "../api.js";
import { FIRST_SCHEDULED, LATEST_TIME, REGULAR, tagAt, type Content } from "../tag/content.js";
import type { Utilities } from "../types/natives.js";
import { readFields, requireSmall, sizeOf } from "./read-tag.js";
import { requireTime } from "./read-time.js";

export const MAX_SCHEDULED = 8;
export const MAX_CONTENT_BYTES = 2650;
/** Counted for each field, for the flash that it takes beside its text. */
const FIELD_BYTES = 20;

/** What counts against `MAX_CONTENT_BYTES`. */
export function sizeOfVariant(variant: Variant): number {
  return sizeOf(variant) + FIELD_BYTES * Object.keys(variant).length;
}

function copyPeriod(given: ScheduledTag, entry: ScheduledTag): void {
  if (given.starts !== undefined) entry.starts = requireTime("starts", given.starts);
  if (given.ends !== undefined) entry.ends = requireTime("ends", given.ends);
  if (!(entry.starts || entry.ends) || (entry.starts || 0) >= (entry.ends || LATEST_TIME)) {
    throw new Error("a scheduled tag needs starts, a later ends, or both");
  }
}

/** Checks what `label.show` was given, but for whether each tag fits the panel. */
export function readContent(utilities: Utilities, typed: PreparedTag, options: ShowOptions): Content {
  const schedule = options.schedule || [];
  if (!Array.isArray(schedule) || schedule.length > MAX_SCHEDULED) {
    throw new Error("schedule must be a list of up to " + MAX_SCHEDULED + " tags");
  }
  const content: Content = [];
  let bytes = 0;
  for (const given of [typed, options.page, options.standIn].concat(schedule) as ScheduledTag[]) {
    const index = content.length;
    const isScheduled = index >= FIRST_SCHEDULED;
    const times = isScheduled ? ["starts", "ends"] : [];
    const entry = readFields(utilities, given, times);
    content.push(entry);
    if (index == REGULAR) requireSmall(entry);
    else if (given || isScheduled) requireSmall(tagAt(content, index) || {});
    bytes += sizeOfVariant(entry) + FIELD_BYTES * times.length;
    if (isScheduled) copyPeriod(given, entry);
  }
  if (bytes > MAX_CONTENT_BYTES) throw new Error("the tags together are over " + MAX_CONTENT_BYTES + " bytes");
  return content;
}
