export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;
/** 1 March 2027, 12:00 UTC, in seconds. */
export const NOON = Date.UTC(2027, 2, 1, 12) / 1000;
