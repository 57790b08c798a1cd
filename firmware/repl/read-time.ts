import { EARLIEST_TIME, LATEST_TIME } from "../tag/content.js";

export function requireTime(name: string, time: unknown): number {
  if (typeof time == "number" && time >= EARLIEST_TIME && time < LATEST_TIME) return Math.floor(time);
  throw new Error(name + " must be a date, in seconds since 1970");
}
