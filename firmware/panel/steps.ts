import { driver } from "shelfink:driver";
import { readBusy, readStatus, watchBusy } from "./bus.js";
import { explainBusyFault, showsWork } from "./busy-fault.js";
import type { Step, Wait } from "./panel.js";

const DEFAULT_TIMEOUT_MS = 10000;
/** Long enough for an unseen power-on to end, and short, because the booster is running. */
const UNSEEN_TIMEOUT_MS = 1000;

/** Runs steps in turn. `done` is called exactly once, with no timer or watch left behind. */
export function runSteps(steps: Step[], done: (error?: Error) => void): void {
  let timer = 0;
  let watch = 0;
  let wait: Wait | undefined;
  let timeoutMs: number;

  const stopWaiting = (): void => {
    if (timer) clearTimeout(timer);
    if (watch) clearWatch(watch);
    timer = watch = 0;
  };
  const finish = (error?: Error): void => {
    stopWaiting();
    done(error);
  };
  // One function for both timers is declared once. Espruino would read through a closure of their own at every wait.
  const giveUp = (): void =>
    finish(timeoutMs ? explainBusyFault(wait!.busyAfter!, timeoutMs) : new Error("the update was interrupted"));

  const awaitIdle = (then: () => void): void => {
    const isUnseen = wait!.mustBeBusy && readBusy() != driver.busyLevel;
    const continueIfIdle = (): void => {
      if (readBusy() == driver.busyLevel) return;
      // A wire that fails in a refresh looks like its end, so the controller is asked too.
      if (!wait!.timeoutMs || !showsWork(readStatus(driver.statusCommand))) then();
    };
    timeoutMs = wait!.timeoutMs || (isUnseen ? UNSEEN_TIMEOUT_MS : DEFAULT_TIMEOUT_MS);
    timer = setTimeout(giveUp, timeoutMs);
    // With BUSY dead the whole timeout is sat out, because the panel may be refreshing all the same.
    if (isUnseen) return;
    watch = watchBusy(continueIfIdle);
    // BUSY may have cleared before the watch was set.
    continueIfIdle();
  };

  const runNext = (): void => {
    stopWaiting();
    wait = undefined;
    // Running out of memory and Ctrl-C skip `catch`. This timer fires only then.
    timer = setTimeout(giveUp, (timeoutMs = 0));
    try {
      while (!wait && steps.length) {
        const result = steps.shift()!();
        if (Array.isArray(result)) steps = result.concat(steps);
        // The types let a step that is meant to return nothing pass on the value of what it calls.
        else if (result && result.settleMs) wait = result;
      }
    } catch (error) {
      return finish(error as Error);
    }
    if (!wait) return finish();
    // Looking now as well keeps a late timer from missing a short operation.
    if (wait.mustBeBusy && readBusy() == driver.busyLevel) wait.mustBeBusy = false;
    clearTimeout(timer);
    timer = setTimeout(wait.busyAfter ? (): void => awaitIdle(runNext) : runNext, wait.settleMs);
  };

  runNext();
}
