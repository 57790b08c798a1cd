import { Temporal } from "temporal-polyfill";
import { quote, ShelfinkError } from "../errors.js";
import { remembered } from "../remembered.js";

export function currentSeconds(): number {
  return Math.floor(Date.now() / 1000);
}

/** Checks an IANA name, and gives its usual spelling. The default is the computer's zone. */
export function resolveTimeZone(name: string | undefined): string {
  const timeZone = name ?? Intl.DateTimeFormat().resolvedOptions().timeZone ?? "";
  try {
    // Temporal would also take an offset or a whole date, which know nothing of daylight saving.
    if (/^[a-z]/i.test(timeZone)) return new Temporal.ZonedDateTime(0n, timeZone).timeZoneId;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  const cause = name === undefined ? "this computer's time zone is not known" : `${quote(name)} is not a time zone`;
  throw new ShelfinkError(`${cause}: give one such as Europe/Berlin with --timezone`);
}

function inZone(timeZone: string | undefined, seconds: number): Temporal.ZonedDateTime {
  const instant = Temporal.Instant.fromEpochMilliseconds(Math.floor(seconds) * 1000);
  return instant.toZonedDateTimeISO(resolveTimeZone(timeZone));
}

/** How far a zone's clocks are ahead of UTC at one time. */
export function utcOffsetMinutes(timeZone: string | undefined, seconds: number): number {
  return inZone(timeZone, seconds).offsetNanoseconds / 60e9;
}

/** A large file has a few times in many rows. */
const isoTimesIn = remembered((timeZone: string) =>
  remembered((seconds: number) => inZone(timeZone, seconds).toString({ timeZoneName: "never" })),
);

/** Such as `2027-03-28T00:00:00+01:00`. */
export function isoTime(timeZone: string | undefined, seconds: number): string {
  return isoTimesIn(timeZone ?? resolveTimeZone(undefined))(seconds);
}

/** Such as `2027-03-28 00:00 +01:00`. */
export function readableTime(timeZone: string | undefined, seconds: number): string {
  return isoTime(timeZone, seconds).replace(/T(\d\d:\d\d)(?::00|(:\d\d))/, " $1$2 ");
}
