import { readBatteryMillivolts } from "shelfink:platform";
import { hasBluetooth } from "shelfink:target";
import { inbox, journal, queue } from "../memory.js";
import { isBusy } from "../queue.js";
import { RESETS_THAT_ARE_A_FAULT } from "../state/glass.js";
import { readGlass } from "../state/stored-glass.js";
import { countPages } from "../state/journal.js";
import { advertise } from "./bluetooth.js";
import {
  BUSY,
  CELSIUS_SHIFT,
  CRACKED,
  FAILING,
  FRAGILE,
  MILLIVOLT_STEP,
  POWER_FAULT,
  REPORT_MARK,
  REPORT_SIGNATURE_BYTES,
  TYPED,
  VIEW_SHIFT,
} from "./format.js";
import { sign } from "./sign.js";

/** How the label stands, as docs/formats.md lays it out. What is undefined comes out as 0. */
function signedReport(): string {
  const glass = readGlass();
  const saved = journal.saved;
  const status = queue.lastStatus;
  const flags =
    glass.batteryLevel |
    glass.doubts! |
    (saved.isTyped ? TYPED : 0) |
    (isBusy() ? BUSY : 0) |
    (glass.failureCount || glass.resetCount >= RESETS_THAT_ARE_A_FAULT ? FAILING : 0) |
    (status.cracked ? CRACKED : 0) |
    (status.lowSupply || status.noHighVoltage ? POWER_FAULT : 0) |
    (countPages() < 2 ? FRAGILE : 0);
  const report = E.toString(
    REPORT_MARK | (glass.picture && glass.shownView + VIEW_SHIFT),
    flags,
    (status.celsius! + CELSIUS_SHIFT) | 0,
    (readBatteryMillivolts() / MILLIVOLT_STEP) | 0,
    new Uint32Array([saved.labelId!, saved.tagCounter!, getTime()]).buffer,
  );
  return report + sign(report, REPORT_SIGNATURE_BYTES);
}

/** A fresh report and how much of a frame has come, which a radio also offers from now on. */
export function answer(): string {
  const report = signedReport();
  const count = inbox.received.length;
  const value = E.toString(report, count, count >> 8);
  if (hasBluetooth) advertise(report, value);
  return value;
}
