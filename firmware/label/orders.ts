// Takes the calls of `show` and `ship`, and answers them.
import type { Done, PreparedTag, ShowOptions } from "../api.js";
import { keysOf } from "../objects.js";
import { readContent, sizeOfVariant } from "./content.js";
import { queue, setAlarm, type Job } from "./queue.js";
import { sizeOf } from "./tag.js";

/** About what a waiting job takes beside its tags. */
const JOB_BYTES = 1500;
/** With more, there is not the RAM to lay a tag out beside the line in which it was typed. */
const MOST_BYTES_CHECKED_AT_ONCE = 2600;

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
  // The caller holds the tag as it was typed meanwhile.
  let byteCount = sizeOf(tag);
  for (const variant of content) byteCount += sizeOfVariant(variant);
  return {
    findings: { notes: [] },
    done: typeof given == "function" ? given : done,
    success: isWhite ? "Ready to ship" : "Tag shown",
    content,
    flags: { force: options.force, full: options.full || isWhite, clear: options.clear },
    byteCount: JOB_BYTES + byteCount,
    isChecked: !queue.isRunning && !queue.jobs.length && byteCount <= MOST_BYTES_CHECKED_AT_ONCE,
  };
}

export function printUpdate(job: Job, error?: Error): void {
  if (!job.success || job.done) return;
  for (const note of job.findings.notes) print("Note: " + note);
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
  if (replaced.done) replaced.done(error, replaced.findings);
}
