import { stayAwake } from "shelfink:platform";
import type { Status } from "../api.js";
import { help, setClock, showPage } from "./calls.js";
import { beginJob, endJob } from "./jobs.js";
import { queue } from "./queue.js";
import { reportOf } from "./report.js";
import { find } from "./signals.js";

/* eslint-disable @typescript-eslint/explicit-function-return-type -- The type would list each name again. */

/**
 * The code that plans, and the REPL's small calls under their own names. Call it afresh for each
 * use, so that it is out of RAM while a tag is laid out or drawn.
 * @ownsHelpers
 */
export function openKeeper() {
  return {
    beginJob,
    endJob,
    status: (): Status => reportOf(queue.lastStatus),
    setTime: setClock,
    page: showPage,
    find,
    stayAwake,
    log: (): void => print(queue.events),
    help,
  };
}
