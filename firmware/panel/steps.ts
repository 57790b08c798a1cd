import { driver } from "shelfink:driver";
import { watchPullsUp, wiring } from "shelfink:target";
import { INTERRUPTED, type Finish } from "../job.js";
import { pull, readBusy } from "./bus.js";
import { explainBusyFault } from "./busy-fault.js";
import { BUSY_RESPONSE_MS, INVERTED, type Step, type Wait } from "./panel.js";

const DEFAULT_TIMEOUT_MS = 10000;
/** Long enough for an unseen power-on to end, and short, because the booster is running. */
const UNSEEN_TIMEOUT_MS = 1000;

/** Runs steps in turn. `done` is called exactly once, with no timer or watch left behind. */
export function runSteps(steps: Step[], done: Finish): void {
  let timer = 0;
  let watch = 0;
  let wait: Wait;
  /** 0 while steps run, and while BUSY settles. */
  let timeoutMs = 0;
  // eslint-disable-next-line prefer-const -- It and `lookAtBusy` call each other, and Espruino does not hoist.
  let runNext: () => void;

  const stopWatching = (): void => {
    if (watch) clearWatch(watch);
    watch = 0;
  };
  const finish: Finish = (failure): void => {
    clearTimeout(timer);
    stopWatching();
    done(failure);
  };
  const giveUp = (): void => finish(timeoutMs ? explainBusyFault(wait.busyAfter!, timeoutMs) : new Error(INTERRUPTED));
  const startTimeout = (): void => {
    timeoutMs = wait.timeoutMs || (wait.mustBeBusy ? UNSEEN_TIMEOUT_MS : DEFAULT_TIMEOUT_MS);
    timer = setTimeout(giveUp, timeoutMs);
  };
  const isAtWork = (): boolean => {
    const isBusy = readBusy() == driver.busyLevel;
    if (isBusy) wait.mustBeBusy = false;
    return isBusy;
  };
  const lookAtBusy = (): void => {
    // With BUSY dead the whole timeout is sat out, because the panel may be refreshing all the same.
    if (isAtWork() || !timeoutMs || wait.mustBeBusy) return;
    // A wire that fails in a refresh looks like its end, so the controller is asked too.
    if (!wait.timeoutMs || !driver.showsWork(driver.readStatus())) runNext();
  };
  const awaitIdle = (): void => {
    startTimeout();
    lookAtBusy();
  };
  const startWait = (): void => {
    clearTimeout(timer);
    if (wait.busyAfter) watch = setWatch(lookAtBusy, wiring.busyLine % INVERTED, { repeat: true, edge: "both" });
    if (watchPullsUp && watch) pull(wiring.busyLine, driver.busyLevel);
    // Once BUSY has answered, there is no need to wake again until it clears.
    if (watch && wait.settleMs == BUSY_RESPONSE_MS && isAtWork()) startTimeout();
    else timer = setTimeout(watch ? awaitIdle : runNext, wait.settleMs);
  };

  runNext = (): void => {
    // An interruption skips `catch`, and leaves the timer to fire. After a wait for BUSY one is still running.
    if (!watch) timer = setTimeout(giveUp, 0);
    stopWatching();
    timeoutMs = 0;
    try {
      while (steps.length) {
        const result = steps.shift()!();
        if (Array.isArray(result)) steps = result.concat(steps);
        else if (result && result.settleMs) {
          wait = result;
          return startWait();
        }
      }
    } catch (error) {
      return finish(error as Error);
    }
    finish();
  };

  runNext();
}
