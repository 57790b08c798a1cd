import { BATTERY_EMPTY, BATTERY_LOW, BATTERY_OK } from "../state/glass.js";

/** Above the empty level. */
const LOW_MILLIVOLTS = 100;
const FRESH_MILLIVOLTS = 300;

/** Only a fresh cell ends a warning, so one that warms up again stays marked. */
export function batteryLevel(before: number, spareMillivolts: number): number {
  if (spareMillivolts < 0) return BATTERY_EMPTY;
  if (spareMillivolts < LOW_MILLIVOLTS) return Math.max(before, BATTERY_LOW);
  return spareMillivolts < FRESH_MILLIVOLTS ? before : BATTERY_OK;
}
