import { sleepFor } from "shelfink:platform";
import type { Done, PreparedTag, ShowOptions } from "../api.js";
import { keysOf } from "../objects.js";
import { readContent, sizeOfVariant } from "./content.js";
import { beginRefresh, endRefresh } from "./planner.js";
import { queue, setAlarm, type Job } from "./queue.js";
import { addReport } from "./report.js";
import { sizeOf } from "./tag.js";

/** About what a waiting job takes beside its tags. */
const JOB_BYTES = 1500;
/** With more, there is not the RAM to lay a tag out beside the line in which it was typed. */
const MOST_BYTES_CHECKED_AT_ONCE = 1200;

/** Reads a call of `show` or `ship`. The job holds nothing of the caller's objects but their attachments. */
export function readJob(isWhite: boolean, tag: PreparedTag, given?: ShowOptions | Done, done?: Done): Job {
  const options = typeof given == "function" ? {} : (given ?? {});
  const isKnown = (name: string): boolean =>
    // Text such as "false" would count as true, and must not force a refresh.
    /^force$|^full$|^clear$/.test(name)
      ? typeof options[name as keyof ShowOptions] == "boolean"
      : !isWhite && /^schedule$|^page$|^standIn$/.test(name);
  if (typeof options != "object" || !keysOf(options).every(isKnown)) {
    throw new Error("the options are force, full and clear, each true or false; and schedule, page and standIn");
  }
  const content = isWhite ? [] : readContent(E, tag, options);
  // As it was typed, since the caller holds that meanwhile.
  let byteCount = isWhite ? 0 : sizeOf(tag);
  for (const variant of content.slice(1)) byteCount += sizeOfVariant(variant);
  return {
    status: { notes: [] },
    done: typeof given == "function" ? given : done,
    success: isWhite ? "Ready to ship" : "Tag shown",
    content,
    flags: { force: options.force, full: options.full, clear: options.clear },
    byteCount: JOB_BYTES + byteCount,
    isChecked: !queue.isRunning && !queue.jobs.length && byteCount <= MOST_BYTES_CHECKED_AT_ONCE,
  };
}

function printUpdate(job: Job, error?: Error): void {
  if (!job.success || job.done) return;
  for (const note of job.status.notes) print("Note: " + note);
  print(error ? "Update failed: " + error.message : job.success);
}

/** A refresh is never cut short: the newest job waits for it to end. */
export function enqueue(job: Job): void {
  const place = queue.isRunning || !queue.jobs.length ? 0 : 1;
  const replaced = queue.jobs[place];
  queue.jobs[place] = job;
  // By the time of a timer the typed line has left RAM.
  setAlarm(0);
  if (!replaced) return;
  const error = new Error("a newer tag took its place");
  printUpdate(replaced, error);
  if (replaced.done) replaced.done(error, replaced.status);
}

/** Stores what a job brings, and gives it the refresh that is due. Returns false if the label can sleep instead. */
export function beginJob(job: Job): boolean {
  const due = beginRefresh(job.content, job.flags || {}, job.status, queue.wantsPage);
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
  const status = job.status;
  queue.isRunning = false;
  queue.current = undefined;
  // The label must go on even if what follows throws.
  setAlarm(0);
  if (job.task) {
    endRefresh(job.task, status, error);
    error = error || job.task.misfit;
  }
  if (job.success) {
    addReport(status);
    if (status.battery == "low") status.notes.push("the battery is low");
    if (status.flashPages! < 2) status.notes.push("a power cut may lose this tag: see docs/state.md");
    if (!error && status.showing == "standIn") error = new Error("the battery is empty, so the price is not shown");
  }
  if (error) status.error = error.message;
  queue.lastStatus = status;
  printUpdate(job, error);
  return error;
}
