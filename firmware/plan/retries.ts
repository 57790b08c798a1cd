// What follows a refresh that failed, or that a restart cut short.
import type { Glass } from "../state/glass.js";
import { PAGE, STAND_IN, WHITE } from "../tag/content.js";

export const WATCHDOG_SECONDS = 120;
const FIRST_PAUSE_SECONDS = 300;
const MOST_DOUBLINGS = 5;
const HANGS_BEFORE_STAND_IN = 2;
const RESETS_BEFORE_STAND_IN = 4;

/** The label never gives up: the longest pause is 160 minutes. */
export function pauseAfter(failures: number): number {
  return failures && FIRST_PAUSE_SECONDS << Math.min(failures - 1, MOST_DOUBLINGS);
}

export function wasCutShort(glass: Glass): boolean {
  return glass.resetCount > 0 && !glass.picture;
}

/** The tag itself may be the cause, so from then on its tries take turns with the stand-in's. */
export function keepsResetting(glass: Glass): boolean {
  return wasCutShort(glass) && glass.resetCount >= RESETS_BEFORE_STAND_IN;
}

/** At a start. A failing cell stops a refresh sooner than the watchdog does, and mostly loses the clock too. */
export function hasHung(glass: Glass, now: number): boolean {
  return wasCutShort(glass) && glass.resetCount == HANGS_BEFORE_STAND_IN && now - glass.triedAt >= WATCHDOG_SECONDS;
}

/** What takes the place of a view that cannot be drawn. A page leaves the price where it is. */
export function fallbackFor(view: number): number | undefined {
  if (view == STAND_IN) return WHITE;
  if (view != PAGE && view != WHITE) return STAND_IN;
}
