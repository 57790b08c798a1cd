// Wake, plan, lay out, refresh, and sleep. Each phase is called from a timer's own function, so it has the whole stack.
import { isColdStart, sleepFor, startChip } from "shelfink:platform";
import { hasBluetooth, hasWifi } from "shelfink:target";
import { INTERRUPTED, type Failure } from "../job.js";
import { inbox, queue } from "../memory.js";
import { WATCHDOG_SECONDS } from "../plan/retries.js";
import { answerJob, HANG_SECONDS, setAlarm, START_DELAY_SECONDS } from "../queue.js";

/**
 * Frees the last phase. Espruino then hands out its lowest blocks first, which keeps the top of RAM in one piece for the
 * band. As a chain of blocks, that is several times slower to paint.
 */
const collectGarbage = process.memory;

/** Sleeps until the next thing is due, with a fresh report on offer. */
function rest(seconds: number): void {
  queue.current = undefined;
  setAlarm(seconds);
  if (hasBluetooth) loadNow(import("../link/link.js")).answer();
  if (hasWifi) {
    const untilVisit = loadNow(import("../link/visits.js")).visitBroker(isColdStart());
    // A visit that is under way wakes the label itself.
    if (!untilVisit) return;
    seconds = Math.min(seconds, untilVisit);
    setAlarm(seconds);
  }
  sleepFor(seconds);
}

function finish(failure?: Failure): void {
  // By the time of a timer the panel's code has left RAM, in case the callback shows another tag.
  setTimeout((): void => {
    const job = queue.current!;
    const error = loadNow(import("../update/update.js")).endJob(job, failure);
    answerJob(job, error);
  }, 0);
}

function wake(): void {
  queue.alarm = 0;
  // The watchdog sees only code that never yields. This is for a job that waits for ever.
  if (queue.current) return E.reboot();
  setAlarm(HANG_SECONDS);
  const job = (queue.current = queue.jobs.shift() || { findings: { notes: [] } });
  // Anyone can fill it, and a refresh needs the RAM.
  inbox.received = "";
  const guard = setTimeout((): void => finish(new Error(INTERRUPTED)), 0);
  let idleSeconds: number;
  let panel: typeof import("../panel/refresh.js") | undefined;
  try {
    collectGarbage();
    if (job.order && job.order.isUnchecked) loadNow(import("../layout/lay-out.js")).requireFit(job.order);
    idleSeconds = loadNow(import("../update/update.js")).beginJob(job);
    if (job.refresh) {
      loadNow(import("../layout/lay-out.js")).layOutRefresh(job.refresh);
      collectGarbage();
    }
    if (job.refresh || (queue.isPanelAwake && !job.success)) panel = loadNow(import("../panel/refresh.js"));
  } catch (error) {
    clearTimeout(guard);
    return finish(error as Error);
  }
  clearTimeout(guard);
  if (panel) panel.startRefresh(job.refresh, job.findings);
  else if (job.success) finish();
  else rest(idleSeconds);
}

export function start(): void {
  // Espruino feeds it whenever it is idle.
  E.enableWatchdog(WATCHDOG_SECONDS);
  // Espruino would write each uncaught error to a file, and compact a full Storage to make the room.
  E.setFlags({ onErrorSave: false });
  queue.onAlarm = wake;
  queue.finish = finish;
  setAlarm(isColdStart() ? START_DELAY_SECONDS : 0);
  startChip();
  loadNow(import("../update/update.js")).restoreState();
  loadNow(import("../panel/refresh.js")).parkAtStart();
}
