import type { Done, Status } from "../api.js";

export type Finish = (error?: Error) => void;

/** One use of the panel, from waking it to its sleep. */
export interface Job {
  start(status: Status, finish: Finish): void;
  done: Done;
  /** About how much RAM it takes while it waits. */
  byteCount?: number;
}

export let lastStatus: Status = { notes: [] };
export const queue: {
  /** A job sets this itself once its code is in RAM, so that running out before then does not block every later one. */
  isRunning?: boolean;
  waiting?: Job;
} = {};

function startWaitingJob(): void {
  const job = queue.waiting;
  if (queue.isRunning || !job) return;
  const status: Status = { notes: [] };
  queue.waiting = undefined;
  job.start(status, (error?: Error): void => {
    // By the time of a timer the job's code has left RAM, in case the callback shows another tag.
    setTimeout((): void => {
      queue.isRunning = false;
      if (error) status.error = error.message;
      lastStatus = status;
      // The next job must go ahead even if the user's callback throws.
      if (queue.waiting) setTimeout(startWaitingJob, 0);
      job.done(error, status);
    }, 0);
  });
}

/** A refresh is never cut short: the newest job waits for it to end. */
export function enqueue(job: Job): void {
  const replaced = queue.waiting;
  queue.waiting = job;
  startWaitingJob();
  if (replaced) replaced.done(new Error("a newer tag took its place"), { notes: [] });
}

/** Prints what a job noted, and then its outcome. */
export function printOutcome(status: Status, outcome: string): void {
  for (const note of status.notes) print("Note: " + note);
  print(outcome);
}
