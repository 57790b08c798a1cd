import { assign } from "../objects.js";
import { journal, save } from "./journal.js";
import type { Saved } from "./page.js";

export const BATTERY_OK = 0;
export const BATTERY_LOW = 1;
export const BATTERY_EMPTY = 2;
/** The view of a label that has been shipped. The others are indexes into its content. */
export const WHITE = -1;
/** How long a test card, or a tag that was forced past a weak battery, is left alone. */
export const HOLD_SECONDS = 600;

/** What the label knows of its glass and of its last refresh. Times are in seconds, by its own clock. */
export interface Glass {
  /** A digest of what the glass shows; 0 while that is unsure. */
  picture: number;
  /** What that picture is of. */
  shownView: number;
  /** The price that held when the time was last known, as an index into the content. */
  priceView: number;
  triedAt: number;
  /** How long after that the next refresh must wait. */
  pauseSeconds: number;
  /** Refreshes in a row that were held back or failed. */
  failureCount: number;
  /** Refreshes in a row that never ended, the running one among them. */
  resetCount: number;
  batteryLevel: number;
  /** Partial refreshes that may come before the next full one. */
  partialsLeft: number;
  /** When red was first drawn since the glass was last white. */
  redSince?: number;
}

export function readGlass(): Glass {
  return JSON.parse(journal.saved.savedGlass || "{}") as Glass;
}

/** With `others`, in one step. */
export function saveGlass(glass: Glass, others?: Saved): void {
  save(assign({ savedGlass: JSON.stringify(glass) }, others || {}));
}
