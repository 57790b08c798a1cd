import { panel, sleepClearsRam } from "shelfink:target";
import type { Status } from "../api.js";
import type { Failure, Job } from "../job.js";
import { CRACKED, POWER_FAULT } from "../link/format.js";
import { logEvent } from "../log.js";
import { eventLog, queue, tuning } from "../memory.js";
import { conclude } from "../plan/outcome.js";
import { fallbackFor } from "../plan/retries.js";
import type { Refresh } from "../plan/situation.js";
import { HANG_SECONDS, setAlarm } from "../queue.js";
import { readGlass, saveGlass } from "../state/stored-glass.js";
import { save } from "../state/journal.js";
import { describeLabel } from "../state/status.js";

function storeOutcome(refresh: Refresh, status: Status, failure: Failure | undefined): void {
  const glass = conclude(readGlass(), refresh, {
    hasFailed: !!failure,
    kind: status.refresh,
    doubts: (status.cracked ? CRACKED : 0) | (status.noHighVoltage ? POWER_FAULT : 0),
    mostPartials: tuning.mostPartials,
    hasRed: panel.hasRed,
  });
  // The old price must not stay on a panel that works.
  if (failure && !failure.isPanelFault && glass.picture != refresh.picture) {
    queue.fallbackView = fallbackFor(refresh.view);
  }
  saveGlass(glass);
}

/** Gives an order the status that its callback gets. Returns an error if its tag is not what the glass shows. */
function reviewOrder(job: Job): Error | undefined {
  const status = (job.findings = describeLabel(job.findings));
  if (status.battery == "low") status.notes.push("the battery is low");
  if (status.flashPages! < 2) status.notes.push("a power cut may lose it: see docs/state.md");
  if (status.showing == "standIn") return new Error("the battery is too weak for a price");
}

/** Stores and logs how a job ended, and returns the error to tell of. */
export function endJob(job: Job, failure?: Failure): Error | undefined {
  const status = job.findings;
  const refresh = job.refresh;
  queue.current = undefined;
  // The label must go on even if what follows throws. Planning that failed would only fail again at once.
  setAlarm(failure && !refresh && !job.done && !job.success && !queue.jobs.length ? HANG_SECONDS : 0);
  if (refresh) storeOutcome(refresh, status, failure);
  const shortfall = job.success ? reviewOrder(job) : undefined;
  const error = failure || shortfall;
  if (error) status.error = job.findings.error = error.message;
  // After a fallback, what counts is why it was needed.
  if (error || !refresh || !refresh.isFallback) queue.lastStatus = status;
  if (error || refresh) {
    logEvent(status.error || status.doubt || job.success || "Refreshed");
    if (sleepClearsRam) save({ savedLog: eventLog.text });
  }
  return error;
}
