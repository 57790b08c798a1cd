// The ways in which people and spreadsheets write a day and a time. Nothing here knows of zones.
import { quote, ShelfinkError } from "../../errors.js";

export interface Day {
  year: number;
  month: number;
  day: number;
}

export interface TimeOfDay {
  /** Up to 24, which is the day's end. */
  hour: number;
  minute: number;
  second: number;
  offsetMinutes?: number;
}

/** How one file writes its dates. */
export interface DateStyle {
  /** For dates such as 03/04/2027. None where that is in doubt. */
  first?: "day" | "month";
  /** What to do about a date that is in doubt. */
  remedy: string;
  monthsByName: Map<string, number>;
}

const AS_ISO = "write it as YYYY-MM-DD";
const LONGEST_DATE = 60;
const TIME = /(?:t|,? )(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?(?: ?([ap])\.?m\.?)? ?(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$/;
const YEAR_FIRST = /^(\d{4})(?:[-/年]|\. ?)(\d\d?)(?:[-/月]|\. ?)(\d\d?)[.日]?$/;
const COMPACT = /^(\d{4})(\d\d)(\d\d)$/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)\b\.?/;
const DAY_AND_NAME = /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[ /-]?(?<name>[\p{L}\p{M}]+)\.?,?[ /-]?(?<year>\d{4}|\d\d)$/u;
const NAME_AND_DAY = /^(?<name>[\p{L}\p{M}]+)\.? (?<day>\d\d?)(?:st|nd|rd|th)?,? (?<year>\d{4})$/u;

function fold(text: string): string {
  return text
    .normalize("NFKC")
    .replace(/\p{Cf}/gu, "")
    .replace(/[\p{Pd}−]/gu, "-")
    .replace(/\s+/g, " ")
    .toLowerCase();
}

function monthNames(locale: string): [string, number][] {
  return (["long", "short"] as const).flatMap((month) => {
    const format = new Intl.DateTimeFormat(locale, { month, day: "numeric", timeZone: "UTC", calendar: "gregory" });
    return Array.from({ length: 12 }, (_, index): [string, number] => {
      const { value } = format.formatToParts(Date.UTC(2027, index)).find(({ type }) => type === "month")!;
      return [fold(value).replace(/\.$/, ""), index + 1];
    });
  });
}

function firstPartIn(locale: string): DateStyle["first"] {
  // English is written both ways.
  const { language, region } = new Intl.Locale(locale);
  if (language === "en" && !region) return undefined;
  const parts = new Intl.DateTimeFormat(locale, { calendar: "gregory" }).formatToParts(0);
  const { type } = parts.find((part) => ["day", "month", "year"].includes(part.type))!;
  return type === "day" || type === "month" ? type : undefined;
}

/** The order of day and month is the one that the file's own dates show, or the locale's. They must not differ. */
export function dateStyleOf(locale: string | undefined, dates: string[]): DateStyle {
  const monthsByName = new Map([...monthNames("en"), ["sept", 9], ...(locale ? monthNames(locale) : [])]);
  const numeric = dates.flatMap((text) => {
    const [, left, , right, year] = YEAR_LAST.exec(fold(text.slice(0, LONGEST_DATE))) ?? [];
    return year ? [{ text, year, day: Number(left) > 12, month: Number(right) > 12 }] : [];
  });
  const first = locale ? firstPartIn(locale) : undefined;
  if (!first) {
    const remedy = locale ? `${locale} does not settle it, so ${AS_ISO}` : `${AS_ISO}, or settle it with --locale`;
    const shown = (["day", "month"] as const).filter((part) => numeric.some((date) => date[part]));
    // A year of two digits may itself be first.
    const isSettled = shown.length === 1 && numeric.every(({ year }) => year.length === 4);
    return { monthsByName, remedy, first: isSettled ? shown[0] : undefined };
  }
  const contrary = numeric.find((date) => date[first === "day" ? "month" : "day"])?.text;
  if (contrary)
    return { monthsByName, remedy: `the file's ${quote(contrary)} is not in ${locale}'s order, so ${AS_ISO}` };
  return { monthsByName, first, remedy: `it is not how ${locale} writes dates, so ${AS_ISO}` };
}

function readDay(date: string, style: DateStyle, refuse: (cause: string) => never): Day {
  const readYear = (digits: string): number => {
    if (digits.length === 4) return Number(digits);
    return style.first ? 2000 + Number(digits) : refuse(`does not show which number is the year: ${style.remedy}`);
  };
  const iso = YEAR_FIRST.exec(date) ?? COMPACT.exec(date);
  if (iso) return { year: Number(iso[1]), month: Number(iso[2]), day: Number(iso[3]) };

  const named = (DAY_AND_NAME.exec(date) ?? NAME_AND_DAY.exec(date))?.groups;
  const month = named && style.monthsByName.get(named.name);
  if (month) return { year: readYear(named.year), month, day: Number(named.day) };

  const numbers = YEAR_LAST.exec(date);
  if (numbers?.[0] === date) {
    const [year, left, right] = [readYear(numbers[4]), Number(numbers[1]), Number(numbers[3])];
    // Those who put the month first do not write dots.
    const usual = style.first === "month" && numbers[2] === "." ? undefined : style.first;
    const first = left > 12 || left === right ? "day" : right > 12 ? "month" : usual;
    if (!first) refuse(`may have the day or the month first: ${style.remedy}`);
    return first === "day" ? { year, month: right, day: left } : { year, month: left, day: right };
  }
  if (/^\d{5}([.,]\d+)?$/.test(date)) refuse(`was turned into a number by a spreadsheet: ${AS_ISO}`);
  return refuse("is not a date such as 2027-03-28 or 2027-03-28 18:00");
}

function readTime(match: string[], refuse: (cause: string) => never): TimeOfDay {
  const [, hours, minutes, seconds = "0", half, offset] = match;
  const [hour, minute, second] = [hours, minutes, seconds].map(Number);
  const isHour = half ? hour >= 1 && hour <= 12 : hour < 24 || (hour === 24 && minute + second === 0);
  if (!isHour || minute > 59 || second > 59) refuse("has no such time of day: write one from 00:00 to 24:00");
  const time = { hour: half ? (hour % 12) + (half === "p" ? 12 : 0) : hour, minute, second };
  if (!offset) return time;
  const [offsetHours = 0, offsetMinutes = 0] = offset.match(/\d\d/g)?.map(Number) ?? [];
  if (offsetHours > 14 || offsetMinutes > 59) refuse("has no such offset from UTC: write one such as +01:00");
  return { ...time, offsetMinutes: (offset.startsWith("-") ? -1 : 1) * (60 * offsetHours + offsetMinutes) };
}

/** Reads the numbers of a date, and of its time if it has one. The day may still be one that no calendar has. */
export function parseDate(text: string, style: DateStyle): { day: Day; time?: TimeOfDay } {
  const refuse = (cause: string): never => {
    throw new ShelfinkError(`${quote(text)} ${cause}`);
  };
  const folded = text.length > LONGEST_DATE ? "" : fold(text).trim();
  const time = TIME.exec(folded);
  return { day: readDay(folded.slice(0, time?.index), style, refuse), time: time ? readTime(time, refuse) : undefined };
}
