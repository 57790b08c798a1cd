import { stayAwake } from "shelfink:platform";
import type { Status } from "../api.js";
import { help, setClock, showPage } from "./calls.js";
import { tagAt } from "./content.js";
import { beginJob, endJob, enqueue, readJob } from "./jobs.js";
import { queue } from "./queue.js";
import { addReport } from "./report.js";
import { find } from "./signals.js";

/* eslint-disable @typescript-eslint/explicit-function-return-type -- The type would list each name again. */

/**
 * The code that checks, stores and plans, and the REPL's small calls under their own names. Call it afresh for each
 * use, so that it is out of RAM while a tag is laid out or drawn.
 * @ownsHelpers
 */
export function openKeeper() {
  return {
    beginJob,
    endJob,
    enqueue,
    readJob,
    tagAt,
    status: (): Status => addReport(queue.lastStatus),
    setTime: setClock,
    page: showPage,
    find,
    stayAwake,
    help,
  };
}
