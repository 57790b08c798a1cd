import { driver } from "shelfink:driver";
import { wiring } from "shelfink:target";
import type { Failure } from "../job.js";
import { queue, tuning } from "../memory.js";
import { drive, losesPower, openBus, parkBus, pulseReset } from "./bus.js";
import type { Step, Wait } from "./panel.js";
import { runSteps } from "./steps.js";

const POWER_UP_MS = 10;
const RESET_RECOVERY_MS = 20;
/** Twice what public drivers measured. */
const BLIND_POWER_OFF_MS = 300;

/** A hardware reset, which alone ends deep sleep. */
export function resetSteps(busyAfter?: string): Step[] {
  const powerUp = (): Wait | void => {
    openBus(driver.busyLevel);
    if (!losesPower) return;
    drive(wiring.resetLine, 1);
    return { settleMs: POWER_UP_MS };
  };
  const reset = (): Wait => {
    pulseReset();
    return { settleMs: tuning.pulseMs + RESET_RECOVERY_MS, busyAfter };
  };
  return [powerUp, reset];
}

/**
 * After a failure the controller's state is unknown and BUSY cannot be trusted, so it is reset blind. The fault may be
 * in RST, so the high voltages are switched off by command as well.
 */
function recoverySteps(): Step[] {
  const powerOff = (): Wait => {
    driver.powerOff();
    return { settleMs: BLIND_POWER_OFF_MS };
  };
  return resetSteps().concat([powerOff]);
}

/** Wakes the panel, does `work`, leaves the panel in its lowest-power state whatever goes wrong, and ends the job. */
export function runSession(work: Step[], losesRam?: boolean): void {
  queue.isPanelAwake = false;
  runSteps(resetSteps("reset").concat(work), (failure?: Failure): void => {
    const closing = failure ? recoverySteps() : [];
    closing.push((): void => driver.enterDeepSleep(losesRam || tuning.sleepLosesRam));
    runSteps(closing, (late?: Failure): void => {
      parkBus();
      queue.finish!(failure || late);
    });
  });
}
