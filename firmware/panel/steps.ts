import { driver } from "shelfink:driver";
import { wiring } from "shelfink:target";
import { readStatus } from "./bus.js";
import { explainBusyFault, showsWork } from "./busy-fault.js";
import { INVERTED, type Step, type Wait } from "./panel.js";

const DEFAULT_TIMEOUT_MS = 10000;
/** Long enough for an unseen power-on to end, and short, because the booster is running. */
const UNSEEN_TIMEOUT_MS = 1000;
/** @startsAfresh */
const BUSY_PIN = wiring.busyLine % INVERTED;
/** What Espruino reads from it while the controller works. @startsAfresh */
const AT_WORK = driver.busyLevel ^ (wiring.busyLine >> 6);

/** Runs steps in turn. `done` is called exactly once, with no timer or watch left behind. */
export function runSteps(steps: Step[], done: (error?: Error) => void): void {
  let timer: number;
  let watch = 0;
  let wait: Wait;
  /** 0 while steps run, and while BUSY settles. */
  let timeoutMs: number;
  // eslint-disable-next-line prefer-const -- It and `look` call each other, and Espruino does not hoist.
  let runNext: () => void;

  const finish = (error?: Error): void => {
    clearTimeout(timer);
    if (watch) clearWatch(watch);
    done(error);
  };
  const giveUp = (): void =>
    finish(timeoutMs ? explainBusyFault(wait.busyAfter!, timeoutMs) : new Error("the update was interrupted"));

  // With BUSY dead the whole timeout is sat out, because the panel may be refreshing all the same. A wire that fails in
  // a refresh looks like its end, so the controller is asked too.
  const look = (): void => {
    if (digitalRead(BUSY_PIN) == AT_WORK) wait.mustBeBusy = false;
    else if (timeoutMs && !wait.mustBeBusy && !(wait.timeoutMs && showsWork(readStatus(driver.statusCommand))))
      runNext();
  };
  const awaitIdle = (): void => {
    timer = setTimeout(
      giveUp,
      (timeoutMs = wait.timeoutMs || (wait.mustBeBusy ? UNSEEN_TIMEOUT_MS : DEFAULT_TIMEOUT_MS)),
    );
    look();
  };

  runNext = (): void => {
    // Running out of memory and Ctrl-C skip `catch`. The timer fires only then, and after BUSY it is still set.
    if (watch) clearWatch(watch);
    else timer = setTimeout(giveUp, 0);
    timeoutMs = watch = 0;
    let step: Step | undefined;
    try {
      // The types let a step that is meant to return nothing pass on the value of what it calls.
      while ((step = steps.shift()) && !((wait = step() as Wait) && wait.settleMs))
        if (wait && Array.isArray(wait)) steps = (wait as Step[]).concat(steps);
    } catch (error) {
      return finish(error as Error);
    }
    if (!step) return finish();
    clearTimeout(timer);
    if (wait.busyAfter) watch = setWatch(look, BUSY_PIN, { repeat: true, edge: "both" });
    // Once BUSY has answered, there is no need to wake again until it clears.
    if (watch && wait.settleMs == 1 && digitalRead(BUSY_PIN) == AT_WORK) {
      wait.mustBeBusy = false;
      timer = setTimeout(giveUp, (timeoutMs = wait.timeoutMs || DEFAULT_TIMEOUT_MS));
    } else timer = setTimeout(watch ? awaitIdle : runNext, wait.settleMs);
  };

  runNext();
}
