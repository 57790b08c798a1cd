import { driver } from "shelfink:driver";
import { wiring } from "shelfink:target";
import { setReset } from "./bus.js";
import type { PaintPlane, Step, Wait } from "./panel.js";
import { runSteps } from "./steps.js";

export type Done = (error?: Error) => void;

const RESET_RECOVERY_MS = 20;

/** A hardware reset, which alone ends deep sleep. */
function resetSteps(busyAfter?: string): Step[] {
  return [
    (): Wait => {
      setReset(0);
      return { settleMs: wiring.resetPulseMs };
    },
    (): Wait => {
      setReset(1);
      return { settleMs: RESET_RECOVERY_MS, busyAfter };
    },
  ];
}

/** Wakes the panel, refreshes it and puts it back to sleep, whatever goes wrong on the way. */
export function updateGlass(paint: PaintPlane, done: Done): void {
  const steps = resetSteps("reset").concat(driver.refreshSteps(paint));
  runSteps(steps, driver.busyLevel, (error?: Error): void => {
    // After a failure the controller's state is unknown and BUSY cannot be trusted, so it is reset blind.
    const closing = error ? resetSteps() : [];
    runSteps(closing.concat([driver.deepSleep]), driver.busyLevel, (late?: Error): void => done(error || late));
  });
}
