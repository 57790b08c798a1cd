export const BATTERY_OK = 0;
export const BATTERY_LOW = 1;
export const BATTERY_EMPTY = 2;
/** After one, the next try comes within seconds. */
export const RESETS_THAT_ARE_A_FAULT = 2;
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
  /** What the controller's checks cast on the last refresh, as the bits of a report. */
  doubts?: number;
}
