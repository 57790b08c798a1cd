import { driver } from "shelfink:driver";
import { panel, tuning } from "shelfink:target";
import type { Status } from "../api.js";
import type { Step } from "../panel/panel.js";
import { runSession } from "../panel/session.js";
import { waveformCelsius } from "../sensor/range.js";
import { sense } from "../sensor/sensing.js";
import { queue, type Finish } from "./queue.js";

/** Reads the temperature, and asks the controller about the supply, its high voltages and the glass. */
export function examine(status: Status): Step[] {
  return driver.examine(status, (): Step[] | void => sense(status, 0));
}

export function temperatureFault(status: Status): string | undefined {
  if (waveformCelsius(status) === status.celsius) return;
  return `${status.celsius} C is outside the panel's range of ${panel.minCelsius} to ${panel.maxCelsius} C`;
}

export function supplyFault(status: Status): string | undefined {
  if (status.lowSupply) return `the supply is under ${tuning.leastMillivolts} mV: change the battery`;
  if (status.noHighVoltage) return "the high voltages did not come up: check the booster circuit";
}

/** Examines the panel, and takes `draw` only if a refresh can be trusted or is forced. */
export function ifFit(status: Status, force: boolean | undefined, draw: Step[]): Step[] {
  return examine(status).concat(
    [
      (): void => {
        const fault = supplyFault(status) || temperatureFault(status);
        if (!status.readBack && !tuning.skipsReads)
          status.notes.push("SDA cannot be read, so the supply is not checked");
        if (fault && !force) throw new Error("refresh held back: " + fault);
        if (fault) status.notes.push("forced, though " + fault);
      },
    ],
    draw,
  );
}

/** Wakes the panel for `work`, and puts it back to sleep. */
export function usePanel(status: Status, work: Step, losesRam: boolean, finish: Finish): void {
  queue.isRunning = true;
  queue.isPanelAwake = false;
  runSession(work, losesRam, (error?: Error): void => {
    // What is left of a cracked panel must not go on showing the old price, so this waits until after the refresh.
    const isCracked = !error && status.cracked && status.refresh;
    finish(isCracked ? new Error("the panel is cracked: replace it, or set breakCheck to false") : error);
  });
}
