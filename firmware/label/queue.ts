import type { Done, Status } from "../api.js";
import type { Step } from "../panel/panel.js";
import { runSession } from "../panel/session.js";

/** One use of the panel, from waking it to its sleep. */
export interface Job {
  work(status: Status): Step[];
  done: Done;
  losesRam?: boolean;
}

export let lastStatus: Status = { notes: [] };
let running = false;
let waiting: Job | undefined;

export function isPanelInUse(): boolean {
  return running || !!waiting;
}

function startWaitingJob(): void {
  if (running || !waiting) return;
  const job = waiting;
  const status: Status = { notes: [] };
  waiting = undefined;
  running = true;
  runSession(
    (): Step[] => job.work(status),
    job.losesRam,
    (error?: Error): void => {
      running = false;
      // What is left of a cracked panel must not go on showing the old price, so this waits until after the refresh.
      if (!error && status.cracked && status.refresh) {
        error = new Error("the panel is cracked: replace it, or set breakCheck to false");
      }
      if (error) status.error = error.message || "" + error;
      lastStatus = status;
      // The next job must go ahead even if the user's callback throws.
      if (waiting) setTimeout(startWaitingJob, 0);
      job.done(error, status);
    },
  );
}

/** A refresh is never cut short: the newest job waits for it to end. */
export function enqueue(job: Job): void {
  const replaced = waiting;
  waiting = job;
  startWaitingJob();
  if (replaced) replaced.done(new Error("a newer tag took its place"), { notes: [] });
}

/** Prints what a job noted, and then its outcome. */
export function printOutcome(status: Status, outcome: string): void {
  for (const note of status.notes) print("Note: " + note);
  print(outcome);
}
