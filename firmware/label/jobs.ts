import { sleepFor } from "shelfink:platform";
import { beginRefresh, endRefresh } from "./planner.js";
import { queue, setAlarm, type Job } from "./queue.js";
import { openReader } from "./reader.js";
import { reportOf } from "./report.js";

/** Stores what a job brings, and gives it the refresh that is due. Returns false if the label can sleep instead. */
export function beginJob(job: Job): boolean {
  const due = beginRefresh(job.content, job.flags || {}, job.findings, queue.wantsPage);
  job.content = job.flags = queue.wantsPage = undefined;
  if (typeof due != "number") job.task = due;
  else if (!job.success && !queue.isPanelAwake) {
    setAlarm(due);
    sleepFor(due);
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
  openReader().printUpdate(job, error);
  return error;
}
