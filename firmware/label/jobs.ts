import { isColdStart, sleepFor } from "shelfink:platform";
import { hasBluetooth, hasWifi, sleepClearsRam } from "shelfink:target";
import { openLink } from "../link/link.js";
import { visitBroker } from "../link/visits.js";
import { min } from "../math.js";
import { journal } from "../state/journal.js";
import { openStore } from "../state/store.js";
import { beginRefresh, endRefresh, type Task } from "./planner.js";
import { queue, setAlarm, type Job } from "./queue.js";
import { openReader } from "./reader.js";
import { reportOf } from "./report.js";

/** Each job ends here, once nothing more is due. */
function rest(dueSeconds: number): void {
  setAlarm(dueSeconds);
  if (hasBluetooth) openLink().answer();
  if (!hasWifi) return sleepFor(dueSeconds);
  const untilVisit = visitBroker(isColdStart());
  // A visit that is under way wakes the label itself.
  if (!untilVisit) return;
  setAlarm(min(dueSeconds, untilVisit));
  sleepFor(min(dueSeconds, untilVisit));
}

/** Stores what a job brings, and gives it the refresh that is due. Returns false if the label can sleep instead. */
export function beginJob(job: Job): boolean {
  const stored = journal.saved.savedContent || "";
  let due: Task | number = Infinity;
  if (job.content || stored) due = beginRefresh(job, stored, queue.wantsPage);
  job.content = job.flags = job.receipt = queue.wantsPage = undefined;
  if (typeof due != "number") job.task = due;
  else if (!job.success && !queue.isPanelAwake) {
    rest(due);
    return false;
  }
  return true;
}

/** Stores how a job ended, and returns the error to tell of. */
export function endJob(job: Job, error?: Error): Error | undefined {
  const status = job.findings;
  queue.isRunning = false;
  queue.current = undefined;
  // The label must go on even if what follows throws.
  setAlarm(0);
  if (job.task) {
    endRefresh(job.task, status, error);
    error = error || job.task.misfit;
  }
  if (job.success) {
    const report = (job.findings = reportOf(status));
    if (report.battery == "low") status.notes.push("the battery is low");
    if (report.flashPages! < 2) status.notes.push("a power cut may lose it: see docs/state.md");
    if (!error && report.showing == "standIn") error = new Error("the battery is too weak for a price");
  }
  if (error) status.error = job.findings.error = error.message;
  queue.lastStatus = status;
  const reader = openReader();
  if (error || job.task) {
    reader.logEvent(error ? error.message : job.success || "Refreshed");
    if (sleepClearsRam) openStore().save({ savedLog: queue.events });
  }
  reader.printUpdate(job, error);
  return error;
}
