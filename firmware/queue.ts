import type { Job } from "./job.js";
import { queue } from "./memory.js";

/** Far longer than any job takes, even if each of its waits times out. */
export const HANG_SECONDS = 600;
/** Lets a cell recover from the refresh that reset it, and a tag that is sent next come first. */
export const START_DELAY_SECONDS = 5;

export function isBusy(): boolean {
  return !!queue.current || queue.jobs.length > 0;
}

/** Replaces the alarm, unless a job is under way: that sets it when it ends. There is none for an infinite time. */
export function setAlarm(seconds: number): void {
  if (queue.current) return;
  if (queue.alarm) clearTimeout(queue.alarm);
  queue.alarm = seconds < Infinity ? setTimeout(queue.onAlarm!, 1000 * seconds) : 0;
}

/** Tells whoever gave a job how it ended. */
export function answerJob(job: Job, error?: Error): void {
  if (job.done) job.done(error, job.findings);
  else if (job.success) {
    for (const note of job.findings.notes) print("Note: " + note);
    print(error ? "Update failed: " + error.message : job.success);
  }
}

/** A refresh is never cut short: the newest job waits for it to end. */
export function enqueue(job: Job): void {
  const place = queue.current || !queue.jobs.length ? 0 : 1;
  const replaced = queue.jobs[place];
  queue.jobs[place] = job;
  // By the time of a timer, the line that was typed has left RAM.
  setAlarm(0);
  if (replaced) answerJob(replaced, new Error("a newer tag took its place"));
}
