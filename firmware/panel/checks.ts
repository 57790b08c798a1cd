import { driver } from "shelfink:driver";
import { panel } from "shelfink:target";
import type { Status } from "../api.js";
import { tuning } from "../memory.js";
import { waveformCelsius } from "../sensor/range.js";
import { sense } from "../sensor/sensing.js";
import { panelFault } from "./busy-fault.js";
import type { Step } from "./panel.js";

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
}

/** No driver that is proven on hardware makes these two checks, so they never stop a refresh. */
export function doubtOf(status: Status): string | undefined {
  if (status.noHighVoltage) return "the high voltages did not come up, so look at the glass: check the booster circuit";
  if (status.cracked) return "the panel may be cracked: replace it, or set breakCheck to false";
}

/** Examines the panel, and takes `draw` only if a refresh can be trusted or is forced. */
export function ifFit(status: Status, force: boolean | undefined, draw: Step[]): Step[] {
  const judge = (): Step[] => {
    const notes = status.notes;
    const fault = supplyFault(status) || temperatureFault(status);
    const doubt = doubtOf(status);
    if (!status.readBack && !tuning.skipsReads) notes.push("SDA cannot be read, so the supply is not checked");
    if (fault && !force) throw panelFault("refresh held back: " + fault);
    if (fault) notes.push("forced, though " + fault);
    if (doubt) notes.push((status.doubt = doubt));
    return draw;
  };
  return examine(status).concat([judge]);
}
