import { readBatteryMillivolts } from "shelfink:platform";
import { hasBluetooth } from "shelfink:target";
import { queue } from "../label/queue.js";
import { journal } from "../state/journal.js";
import { openStore } from "../state/store.js";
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

/** How the label stands, as docs/frames.md lays it out. What is undefined comes out as 0. */
function signedReport(): string {
  const store = openStore();
  const glass = store.readGlass();
  const saved = journal.saved;
  const status = queue.lastStatus;
  const report = E.toString(
    REPORT_MARK | (glass.picture && glass.shownView + VIEW_SHIFT),
    glass.batteryLevel |
      (saved.isTyped! && TYPED) |
      (((queue.isRunning || queue.jobs.length) && BUSY) as number) |
      (glass.failureCount && FAILING) |
      ((status.cracked && CRACKED) as number) |
      (((status.lowSupply || status.noHighVoltage) && POWER_FAULT) as number) |
      ((store.countPages() < 2 && FRAGILE) as number),
    (status.celsius! + CELSIUS_SHIFT) | 0,
    (readBatteryMillivolts() / MILLIVOLT_STEP) | 0,
    new Uint32Array([saved.labelId!, saved.tagCounter!, getTime()]).buffer,
  );
  return report + sign(report, REPORT_SIGNATURE_BYTES);
}

/** A fresh report and how much of a frame has come, which a radio also offers from now on. */
export function answer(): string {
  const report = signedReport();
  const count = queue.received.length;
  const whole = E.toString(report, count, count >> 8);
  if (hasBluetooth) advertise(report, whole);
  return whole;
}
