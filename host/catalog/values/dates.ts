// From a date in the shop's zone to the instant at which a label switches.
import { Temporal } from "temporal-polyfill";
import { requireTime } from "../../../firmware/repl/read-time.js";
import { quote, ShelfinkError } from "../../errors.js";
import { parseDate, type DateStyle, type Day, type TimeOfDay } from "./date-spellings.js";

/** What reading a file's dates takes. */
export interface Calendar {
  timeZone: string;
  style: DateStyle;
}

function requireDay(text: string, day: Day): Temporal.PlainDate {
  try {
    return Temporal.PlainDate.from(day, { overflow: "reject" });
  } catch {
    throw new ShelfinkError(`${quote(text)} is not in the calendar: check its day and its month`);
  }
}

function atTime(text: string, date: Temporal.PlainDate, time: TimeOfDay, timeZone: string): Temporal.ZonedDateTime {
  const local = date.toPlainDateTime().add({ hours: time.hour, minutes: time.minute, seconds: time.second });
  if (time.offsetMinutes !== undefined) return local.subtract({ minutes: time.offsetMinutes }).toZonedDateTime("UTC");
  if (time.hour === 24) return local.toPlainDate().toZonedDateTime(timeZone);
  const earlier = local.toZonedDateTime(timeZone, { disambiguation: "earlier" });
  const later = local.toZonedDateTime(timeZone, { disambiguation: "later" });
  if (earlier.equals(later)) return earlier;
  const cause = earlier.toPlainDateTime().equals(local)
    ? `comes twice in ${timeZone}, as the clocks go back: add ${earlier.offset} for the first or ${later.offset} for the second`
    : `is skipped in ${timeZone}, as the clocks go forward: give an earlier or a later time`;
  throw new ShelfinkError(`${quote(text)} ${cause}`);
}

/** In seconds since 1970. A date alone is a whole day, so as `ends` it gives the first instant of the next. */
export function parseAnyInstant(text: string, column: "starts" | "ends", { timeZone, style }: Calendar): number {
  const { day, time } = parseDate(text, style);
  const date = requireDay(text, day);
  const instant = time
    ? atTime(text, date, time, timeZone)
    : date.add({ days: column === "ends" ? 1 : 0 }).toZonedDateTime(timeZone);
  // Programs write a day's end as its last second.
  const isLastSecond = column === "ends" && time?.hour === 23 && time.minute === 59 && time.second === 59;
  return instant.epochMilliseconds / 1000 + Number(isLastSecond);
}

export function isInLabelCalendar(seconds: number): boolean {
  try {
    requireTime("starts", seconds);
    return true;
  } catch {
    return false;
  }
}

export function requireInLabelCalendar(seconds: number, text: string): number {
  if (isInLabelCalendar(seconds)) return seconds;
  throw new ShelfinkError(
    `${quote(text)} is outside a label's calendar: give a year from 2024 to 2095, or leave the cell empty`,
  );
}

/** As `parseAnyInstant`, for a time that a label must hold. */
export function parseInstant(text: string, column: "starts" | "ends", calendar: Calendar): number {
  return requireInLabelCalendar(parseAnyInstant(text, column, calendar), text);
}

/** Spreadsheets add this time to a date alone, which as an end would have meant a day later. */
export function isAtMidnight(text: string, { style }: Calendar): boolean {
  const { time } = parseDate(text, style);
  return time !== undefined && time.hour + time.minute + time.second === 0;
}
