import { readBatteryMillivolts } from "shelfink:platform";
import type { Status } from "../api.js";
import { assign } from "../objects.js";
import { openStore } from "../state/store.js";
import { EARLIEST_TIME } from "./content.js";

/** What a use of the panel found, and how the label stands now. */
export function reportOf(status: Status): Status {
  const store = openStore();
  const glass = store.readGlass();
  const report = {
    showing: glass.picture ? ["white", "tag", "page", "standIn"][glass.shownView + 1] || "scheduled" : "unknown",
    needsTime: getTime() < EARLIEST_TIME,
    battery: ["ok", "low", "empty"][glass.batteryLevel | 0],
    millivolts: readBatteryMillivolts() || undefined,
    failures: glass.failureCount | 0,
    resets: glass.resetCount | 0,
    flashPages: store.countPages(),
  } as Status;
  return assign(report, status);
}
