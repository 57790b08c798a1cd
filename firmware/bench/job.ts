import type { Done, Status } from "../api.js";
import { examine, usePanel } from "../label/checks.js";
import { enqueue, printOutcome, queue, type Finish } from "../label/queue.js";
import type { Step } from "../panel/panel.js";

/** A bench call must not take the place of a tag that is waiting, so it does not queue. */
export function requireFreePanel(): void {
  if (queue.isRunning || queue.waiting) throw new Error("the panel is in use: try again when it is done");
}

export function requireCallback(done: unknown): void {
  if (done !== undefined && typeof done != "function") throw new Error("done must be a function");
}

/** Runs `work` on the panel, and gives what it `found` to `done`, or prints it. */
export function runOnBench<Result>(
  work: (status: Status, found: (result: Result) => void) => Step[],
  done: Done<Result> | undefined,
): void {
  let result: Result;
  requireCallback(done);
  requireFreePanel();
  enqueue({
    start: (status: Status, finish: Finish): void =>
      usePanel(status, (): Step[] => work(status, (found: Result): unknown => (result = found)), false, finish),
    done(error: Error | undefined, status: Status): void {
      if (done) return done(error, result);
      const text = typeof result == "string" ? result : JSON.stringify(result);
      printOutcome(status, error ? "Failed: " + error.message : text);
    },
  });
}

/** Examines the panel, and takes `read` only if it can be read. */
export function ifReadable(status: Status, read: Step): Step[] {
  return examine(status).concat([
    (): void => {
      if (!status.readBack) throw new Error("SDA cannot be read, or readBack is false");
    },
    read,
  ]);
}
