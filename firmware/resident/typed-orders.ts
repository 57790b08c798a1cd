import { stayAwake } from "shelfink:platform";
import type { Done, PreparedTag, ShowOptions } from "../api.js";
import { enqueue, isBusy } from "../queue.js";

/** With more, there is not the RAM to lay a tag out beside the line in which it was typed. */
const MOST_BYTES_CHECKED_AT_ONCE = 2600;
/** Of stack: for the layout, and for the radio, which may interrupt it. */
const STACK_BYTES_TO_CHECK = 6000;

/** `label.show`, or for a white glass `label.ship`. A tag that does not fit throws now if it can, and else fails later. */
export function order(isWhite: boolean, tag: PreparedTag, options?: ShowOptions | Done, done?: Done): void {
  stayAwake();
  const job = loadNow(import("../repl/orders.js")).readJob(isWhite, tag, options, done);
  const given = job.order!;
  // Only an ARM chip tells of its stack, and the others have plenty.
  const lacksStack = process.memory().stackFree! < STACK_BYTES_TO_CHECK;
  given.isUnchecked = lacksStack || isBusy() || given.byteCount! > MOST_BYTES_CHECKED_AT_ONCE;
  if (!given.isUnchecked) loadNow(import("../layout/lay-out.js")).requireFit(given);
  enqueue(job);
}
