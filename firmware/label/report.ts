import { readBatteryMillivolts } from "shelfink:platform";
import type { Status } from "../api.js";
import { assign } from "../objects.js";
import { store } from "../state/store.js";
import { EARLIEST_TIME } from "./content.js";

/** Adds how the label stands now to what a use of the panel found. */
export function addReport(status: Status): Status {
  const glass = store.readGlass();
  return assign(status, {
    showing: glass.picture ? ["white", "tag", "page", "standIn"][glass.shownView + 1] || "scheduled" : "unknown",
    needsTime: getTime() < EARLIEST_TIME,
    battery: ["ok", "low", "empty"][glass.batteryLevel | 0],
    millivolts: readBatteryMillivolts() || undefined,
    failures: glass.failureCount | 0,
    resets: glass.resetCount | 0,
    flashPages: store.countPages(),
  } as Status);
}
