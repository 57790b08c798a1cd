import { readableTime } from "../time-zone.js";

/** From `starts` until just before `ends`, in seconds since 1970 UTC. What is left out has no limit. */
export interface Period {
  starts?: number;
  ends?: number;
}

/** A time in which one entry of a schedule is shown; or, with an index of -1, none. */
export interface Stretch extends Period {
  index: number;
}

export const startOf = ({ starts }: Period): number => starts ?? -Infinity;
export const endOf = ({ ends }: Period): number => ends ?? Infinity;

export function isDated({ starts, ends }: Period): boolean {
  return starts !== undefined || ends !== undefined;
}

/** As on a label, the last entry that holds is shown. Gives -1 where none does. */
export function indexAtTime(schedule: Period[], seconds: number): number {
  return schedule.findLastIndex((period) => startOf(period) <= seconds && seconds < endOf(period));
}

/** What a schedule shows from `now` on, in order. The first stretch has no start, and the last no end. */
export function stretchesOf(schedule: Period[], now: number): Stretch[] {
  const times = schedule.flatMap(({ starts = now, ends = now }) => [starts, ends]).filter((time) => time > now);
  const stretches: Stretch[] = [{ index: indexAtTime(schedule, now) }];
  for (const time of times.sort((first, second) => first - second)) {
    const [last, index] = [stretches.at(-1)!, indexAtTime(schedule, time)];
    if (index === last.index) continue;
    last.ends = time;
    stretches.push({ starts: time, index });
  }
  return stretches;
}

/** Such as `from 2027-03-26 00:00 +01:00 until 2027-03-30 00:00 +02:00`. Empty for a period with no limits. */
export function describePeriod({ starts, ends }: Period, timeZone: string | undefined): string {
  const limits = [starts && `from ${readableTime(timeZone, starts)}`, ends && `until ${readableTime(timeZone, ends)}`];
  return limits.filter(Boolean).join(" ");
}
