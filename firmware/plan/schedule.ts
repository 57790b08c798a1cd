import { FIRST_SCHEDULED, REGULAR, type Content } from "../tag/content.js";

/** The last entry of the schedule that holds, or else the regular tag. */
export function priceViewAt(content: Content, now: number): number {
  let view = REGULAR;
  for (let index = FIRST_SCHEDULED; index < content.length; index++) {
    const entry = content[index];
    if (!(entry.starts! > now || entry.ends! <= now)) view = index;
  }
  return view;
}

/** When an entry next starts or ends. */
export function nextChange(content: Content, now: number): number {
  let change = Infinity;
  for (const entry of content.slice(FIRST_SCHEDULED)) {
    for (const time of [entry.starts!, entry.ends!]) if (time > now) change = Math.min(change, time);
  }
  return change;
}
