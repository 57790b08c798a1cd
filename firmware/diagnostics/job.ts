import type { Done, Status } from "../api.js";
import { queue } from "../memory.js";
import { examine } from "../panel/checks.js";
import type { Step } from "../panel/panel.js";
import { runSession } from "../panel/session.js";
import { HANG_SECONDS, isBusy, setAlarm } from "../queue.js";
import { HOLD_SECONDS } from "../state/glass.js";
import { readGlass, saveGlass } from "../state/stored-glass.js";
import type { Saved } from "../state/page.js";

/** A diagnostic call must not take the place of a tag that is waiting, so it does not queue. */
function requireFreePanel(): void {
  if (isBusy()) throw new Error("the panel is in use: try again when it is done");
}

/** For a call after which the glass, or the way to draw it, may not be what it was. The tag returns after a while. */
export function takeOverGlass(changes?: Saved): void {
  requireFreePanel();
  const held = { picture: 0, triedAt: Math.floor(getTime()), pauseSeconds: HOLD_SECONDS };
  saveGlass(Object.assign(readGlass(), held), changes);
}

export function requireCallback(done: unknown): void {
  if (done !== undefined && typeof done != "function") throw new Error("done must be a function");
}

/** By the time of a timer this file has left RAM, in case the callback makes another diagnostic call. */
export function callBack<Result>(done: Done<Result>, error: Error | undefined, result: Result): void {
  setTimeout(done.bind(undefined, error, result) as () => void, 0);
}

/** Wakes the panel for `work` at once. */
export function startJob(work: (status: Status) => Step[], done: Done): void {
  // The last job's makes way, since a diagnostic call has little RAM to spare.
  const status: Status = (queue.lastStatus = { notes: [] });
  setAlarm(HANG_SECONDS);
  queue.current = { findings: status, done };
  runSession([(): Step[] => work(status)]);
}

/** Runs `work` on the panel, and gives what it `found` to `done`, or prints it. */
export function runOnPanel<Result>(
  work: (status: Status, found: (result: Result) => void) => Step[],
  done: Done<Result> | undefined,
): void {
  let result: Result;
  requireCallback(done);
  requireFreePanel();
  startJob(
    (status: Status): Step[] => work(status, (found: Result): unknown => (result = found)),
    (error: Error | undefined, status: Status): void => {
      if (done) return callBack(done, error, result);
      for (const note of status.notes) print("Note: " + note);
      const text = typeof result == "string" ? result : JSON.stringify(result);
      print(error ? "Failed: " + error.message : text);
    },
  );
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
