// The REPL's small calls.
import { title } from "shelfink:target";
import { openStore } from "../state/store.js";
import { queue, setAlarm, START_DELAY_SECONDS } from "./queue.js";
import { openReader } from "./reader.js";

const MOST_OFFSET_MINUTES = 840;

/** The offset only places the daily upkeep. A schedule is in UTC. */
export function setClock(seconds: number, utcOffsetMinutes?: number): void {
  openReader().requireTime("the time", seconds);
  if (utcOffsetMinutes !== undefined) {
    if (!(Math.abs(utcOffsetMinutes) <= MOST_OFFSET_MINUTES)) throw new Error("give the UTC offset in minutes");
    openStore().save({ utcOffsetSeconds: (60 * utcOffsetMinutes) | 0 });
  }
  setTime(seconds);
  setAlarm(START_DELAY_SECONDS);
}

/** A press during a refresh is dropped, and so is the bounce of the one that began it. */
export function showPage(): void {
  queue.wantsPage = !queue.isRunning;
  setAlarm(0);
}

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
