// Compares what two frames for one product would show from now on.
import { isDeepStrictEqual } from "node:util";
import { indexAtTime } from "../catalog/products/periods.js";
import type { SentEntry, SentProduct } from "./records.js";

export function entryAt({ regular, schedule }: SentProduct, seconds: number): SentEntry {
  return schedule[indexAtTime(schedule, seconds)] ?? regular;
}

/** What each shows now, and after each later change of either. */
function sideBySide(old: SentProduct, next: SentProduct, now: number): [SentEntry, SentEntry][] {
  const limits = [...old.schedule, ...next.schedule].flatMap(({ starts = now, ends = now }) => [starts, ends]);
  const times = [now, ...limits.filter((time) => time > now).sort((first, second) => first - second)];
  return times.map((time) => [entryAt(old, time), entryAt(next, time)]);
}

/** Whether they differ in nothing but what is over or has begun, which a label sees to by itself. */
export function hasOnlyAged(old: SentProduct, next: SentProduct, now: number): boolean {
  if (old.sku !== next.sku || old.page !== next.page || isDeepStrictEqual(old, next)) return false;
  return sideBySide(old, next, now).every(([was, is]) => was.digest === is.digest);
}

/** The first price that would move by more than `factor`, up or down, or into another currency. */
export function findLeap(
  old: SentProduct,
  next: SentProduct,
  now: number,
  factor: number,
): [SentEntry, SentEntry] | undefined {
  const isFar = (was: SentEntry, is: SentEntry): boolean =>
    was.currency !== is.currency || was.price > factor * is.price || is.price > factor * was.price;
  // Calling off an offer brings back a price that was accepted before.
  const isKnown = (is: SentEntry): boolean => is === next.regular && is.digest === old.regular.digest;
  return sideBySide(old, next, now).find(([was, is]) => isFar(was, is) && !isKnown(is));
}
