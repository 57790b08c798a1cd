// The refreshes that keep the glass free of ghosts.
import type { Glass } from "../state/glass.js";

const DAY = 86400;

/** The first time after `last` that is `upkeepSeconds` from a midnight. */
export function nextUpkeep(last: number, upkeepSeconds: number): number {
  // The two days keep it from being negative on a clock that has just started.
  return last + DAY - ((last + 2 * DAY - upkeepSeconds) % DAY);
}

export function isRedStale(glass: Glass, now: number, clearAfterSeconds: number | undefined): boolean {
  return !!clearAfterSeconds && now - glass.redSince! >= clearAfterSeconds;
}
