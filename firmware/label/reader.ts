import { requireTime, tagAt } from "./content.js";
import { logEvent } from "./log.js";
import { enqueue, printUpdate, readJob } from "./orders.js";

/* eslint-disable @typescript-eslint/explicit-function-return-type -- The type would list each name again. */

/**
 * The code that checks what is typed. It stands apart because it may run beside a refresh, which leaves little RAM.
 * @ownsHelpers
 */
export function openReader() {
  return { enqueue, printUpdate, readJob, requireTime, tagAt, logEvent };
}
