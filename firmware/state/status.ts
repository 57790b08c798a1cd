import { readBatteryMillivolts } from "shelfink:platform";
import type { Status } from "../api.js";
import { EARLIEST_TIME, WHITE } from "../tag/content.js";
import { RESETS_THAT_ARE_A_FAULT } from "./glass.js";
import { readGlass } from "./stored-glass.js";
import { countPages } from "./journal.js";

/** What a use of the panel found, and how the label stands now. */
export function describeLabel(findings: Status): Status {
  const glass = readGlass();
  const view = glass.shownView == WHITE ? "white" : ["tag", "page", "standIn"][glass.shownView] || "scheduled";
  const status = {
    showing: glass.picture ? view : "unknown",
    needsTime: getTime() < EARLIEST_TIME,
    battery: ["ok", "low", "empty"][glass.batteryLevel | 0],
    millivolts: readBatteryMillivolts() || undefined,
    failures: glass.failureCount | 0,
    resets: glass.resetCount | 0,
    flashPages: countPages(),
  } as Status;
  if (glass.resetCount >= RESETS_THAT_ARE_A_FAULT) status.error = "restarts cut each refresh short: change the battery";
  return Object.assign(status, findings);
}
