import { driver } from "shelfink:driver";
import { wiring } from "shelfink:target";
import type { Failure } from "../job.js";
import { tuning } from "../memory.js";
import { pull, readBusy } from "./bus.js";

export function panelFault(message: string): Failure {
  return Object.assign(new Error(message), { isPanelFault: true });
}

function adviceFor(register: number): string {
  if (tuning.skipsReads) return "check the BUSY and RST wiring";
  if (driver.showsWork(register)) return "the controller is still at work, so check its supply and booster circuit";
  if (register) return "the controller is ready, so check the BUSY wiring";
  return "the controller is silent, so check the RST wiring and resetPulseMs, then BUSY and BS";
}

/** Works out why BUSY did not do as it should, from whether the line is driven and what the controller says. */
export function explainBusyFault(operation: string, timeoutMs: number): Failure {
  const register = driver.readStatus();
  const level = readBusy();
  pull(wiring.busyLine, 1 - level);
  if (readBusy() == level) {
    const stayed = `BUSY stayed ${level ? "high" : "low"} for ${timeoutMs / 1000} s after ${operation}: `;
    return panelFault(stayed + adviceFor(register));
  }
  if (register) return panelFault("BUSY is not connected, though the controller answers: check that wire");
  return panelFault("no panel answers, and BUSY floats: check the panel's cable and power");
}
