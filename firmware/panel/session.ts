import { driver } from "shelfink:driver";
import { tuning, wiring } from "shelfink:target";
import { drive, openBus, parkBus } from "./bus.js";
import type { Step, Wait } from "./panel.js";
import { runSteps } from "./steps.js";

const POWER_UP_MS = 10;
const RESET_RECOVERY_MS = 20;
/** Twice what public drivers measured. */
const BLIND_POWER_OFF_MS = 300;

/** A hardware reset, which alone ends deep sleep. */
export function resetSteps(busyAfter?: string): Step[] {
  const pulse = (): Wait => {
    if (wiring.powerLine === undefined) openBus(driver.busyLevel);
    drive(wiring.resetLine, 0);
    return { settleMs: tuning.pulseMs };
  };
  const recover = (): Wait => {
    drive(wiring.resetLine, 1);
    return { settleMs: RESET_RECOVERY_MS, busyAfter };
  };
  const powerUp = (): Wait => {
    openBus(driver.busyLevel);
    drive(wiring.resetLine, 1);
    return { settleMs: POWER_UP_MS };
  };
  return wiring.powerLine === undefined ? [pulse, recover] : [powerUp, pulse, recover];
}

/** Wakes the panel, does `work` and leaves the panel in its lowest-power state, whatever goes wrong on the way. */
export function runSession(work: Step, losesRam: boolean | undefined, done: (error?: Error) => void): void {
  runSteps(resetSteps("reset").concat([work]), (error?: Error): void => {
    // After a failure the controller's state is unknown and BUSY cannot be trusted, so it is reset blind. The fault
    // may be in RST, so the high voltages are switched off by command as well.
    const closing = error ? resetSteps() : [];
    if (error) {
      closing.push((): Wait => {
        driver.powerOff();
        return { settleMs: BLIND_POWER_OFF_MS };
      });
    }
    closing.push((): void => driver.enterDeepSleep(losesRam || tuning.sleepLosesRam));
    runSteps(closing, (late?: Error): void => {
      parkBus();
      done(error || late);
    });
  });
}
