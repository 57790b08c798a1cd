import { driver } from "shelfink:driver";
import { tuning, wiring } from "shelfink:target";
import { pull, readStatus } from "./bus.js";
import { INVERTED } from "./panel.js";

/** Whether a status register says that its controller is at work. */
export function showsWork(register: number): boolean {
  return register > 0 && ((register >> driver.statusBusyBit) & 1) == driver.busyLevel;
}

/** Works out why BUSY did not do as it should, from whether the line is driven and what the controller says. */
export function explainBusyFault(operation: string, timeoutMs: number): Error {
  const register = readStatus(driver.statusCommand);
  const level = digitalRead(wiring.busyLine % INVERTED) ^ (wiring.busyLine >> 6);
  pull(wiring.busyLine, 1 - level);
  if ((digitalRead(wiring.busyLine % INVERTED) ^ (wiring.busyLine >> 6)) != level) {
    return new Error(
      register
        ? "BUSY is not connected, though the controller answers: check that wire"
        : "no panel answers, and BUSY floats: check the panel's cable and power",
    );
  }
  const advice = tuning.skipsReads
    ? "check the BUSY and RST wiring"
    : showsWork(register)
      ? "the controller is still at work, so check its supply and booster circuit"
      : register
        ? "the controller is ready, so check the BUSY wiring"
        : "the controller is silent, so check the RST wiring and resetPulseMs, then BUSY and BS";
  return new Error(`BUSY stayed ${level ? "high" : "low"} for ${timeoutMs / 1000} s after ${operation}: ${advice}`);
}
