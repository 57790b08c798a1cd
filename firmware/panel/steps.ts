import { readBusy, watchBusy } from "./bus.js";
import type { Step, Wait } from "./panel.js";

const DEFAULT_TIMEOUT_MS = 10000;

/** Runs steps in turn. `done` is called exactly once, with no timer or watch left behind. */
export function runSteps(steps: Step[], busyLevel: number, done: (error?: Error) => void): void {
  let timer = 0;
  let watch = 0;

  const stopWaiting = (): void => {
    if (timer) clearTimeout(timer);
    if (watch) clearWatch(watch);
    timer = watch = 0;
  };
  const finish = (error?: Error): void => {
    stopWaiting();
    done(error);
  };
  const failAfter = (milliseconds: number, message: string): void => {
    timer = setTimeout((): void => finish(new Error(message)), milliseconds);
  };

  const awaitIdle = (wait: Wait, then: () => void): void => {
    const timeoutMs = wait.timeoutMs || DEFAULT_TIMEOUT_MS;
    const continueIfIdle = (): void => {
      if (readBusy() != busyLevel) then();
    };
    const level = readBusy();
    if (level != busyLevel && !wait.mustBeBusy) return then();
    failAfter(
      timeoutMs,
      `BUSY stayed ${level ? "high" : "low"} for ${timeoutMs / 1000} s after ${wait.busyAfter}` +
        ": check the BUSY and RST wiring",
    );
    // With BUSY dead the whole timeout is sat out, because the panel may be refreshing all the same.
    if (level != busyLevel) return;
    watch = watchBusy(continueIfIdle);
    // BUSY may have cleared before the watch was set.
    continueIfIdle();
  };

  const runNext = (): void => {
    stopWaiting();
    const step = steps.shift();
    if (!step) return done();
    // Running out of memory and Ctrl-C skip `catch`. This timer fires only then.
    failAfter(0, "the update was interrupted");
    let wait: Wait;
    try {
      wait = step() || { settleMs: 0 };
    } catch (error) {
      return finish(error as Error);
    }
    stopWaiting();
    timer = setTimeout(wait.busyAfter ? (): void => awaitIdle(wait, runNext) : runNext, wait.settleMs);
  };

  runNext();
}
