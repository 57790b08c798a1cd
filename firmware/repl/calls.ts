// The REPL's small calls.
import { title } from "shelfink:target";
import type { Status } from "../api.js";
import { eventLog, queue } from "../memory.js";
import { setAlarm, START_DELAY_SECONDS } from "../queue.js";
import { save } from "../state/journal.js";
import { describeLabel } from "../state/status.js";
import { requireTime } from "./read-time.js";

const MOST_OFFSET_MINUTES = 840;

export function status(): Status {
  return describeLabel(queue.lastStatus);
}

export function log(): void {
  print(eventLog.text);
}

/** The offset only places the daily upkeep. A schedule is in UTC. */
function setClock(seconds: number, utcOffsetMinutes?: number): void {
  requireTime("the time", seconds);
  if (utcOffsetMinutes !== undefined) {
    if (!(Math.abs(utcOffsetMinutes) <= MOST_OFFSET_MINUTES)) throw new Error("give the UTC offset in minutes");
    save({ utcOffsetSeconds: (60 * utcOffsetMinutes) | 0 });
  }
  setTime(seconds);
  setAlarm(START_DELAY_SECONDS);
}
export { setClock as setTime };

export function help(): void {
  print(
    title +
      '\nlabel.show({name: "Whole milk 1 L", price: "1.99"})  see docs/tags.md' +
      "\nlabel.show(tag, {force, full, clear, schedule, page, standIn}, (error, status) => {})" +
      "\nlabel.ship(), status(), log(), setTime(seconds, utcOffsetMinutes), page(), find(), stayAwake(seconds)" +
      '\nWith shelfink.bench: label.selfTest(), temperature(), inspect(), set({rotation: 90}), raw("2f ?1")' +
      ", trace(true), readRam(0x24, row), pattern(16)",
  );
}
