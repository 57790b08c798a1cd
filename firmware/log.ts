import { eventLog } from "./memory.js";

/** It holds RAM for as long as the label runs. */
const LOG_CHARACTERS = 200;
/** The part of an ISO time from the month to the second. */
const MONTH_START = 5;
const SECOND_END = 19;

export function logEvent(text: string): void {
  const time = new Date(1000 * getTime()).toISOString().slice(MONTH_START, SECOND_END);
  eventLog.text = (time + " " + text + "\n" + eventLog.text).slice(0, LOG_CHARACTERS);
}
