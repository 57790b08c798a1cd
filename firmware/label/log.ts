import { queue } from "./queue.js";

/** It holds RAM for as long as the label runs. */
const LOG_CHARACTERS = 200;

/** The time is in UTC, without its year. */
export function logEvent(text: string): void {
  const time = new Date(1000 * getTime()).toISOString().slice(5, 19);
  queue.events = (time + " " + text + "\n" + queue.events).slice(0, LOG_CHARACTERS);
}
