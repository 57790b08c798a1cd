import { currentSeconds, utcOffsetMinutes } from "../catalog/time-zone.js";
import { CLOCK_SLACK } from "../link/clocks.js";
import { clockFrame, nextCounter } from "../link/frame.js";
import { peekReport, verifyReport } from "../link/report.js";
import type { LabelRecord } from "./records.js";
import type { Shop } from "./shop.js";

const LIST_SECONDS = 5;
/** In that time, for one label. Played-back reports so cannot run a counter ahead of the time. */
const MOST_ANSWERS = LIST_SECONDS;

/** Answers true reports with clock frames, where a label's clock or its offset from UTC is wrong. */
export class ClockSetter {
  private labels = new Map<string, LabelRecord & { answers?: number }>();
  private readAt = -Infinity;
  private offsets = new Map<string | undefined, number>();
  /** Many labels may ask at once, and one write stores all their counters. */
  private batch?: { offsets: Map<string, number>; counters: Promise<Map<string, number>> };
  private lastWrite: Promise<unknown> = Promise.resolve();

  /** With no zone, a label's is that of its last push, or else this computer's. */
  constructor(
    private readonly shop: Shop,
    private readonly timeZone?: string,
  ) {}

  /** The report is taken to be of this moment. If it is not, the label refuses the frame, or ends under 30 s fast. */
  async answer(bytes: Buffer): Promise<Buffer | undefined> {
    const time = currentSeconds();
    const label = this.labelOf(peekReport(bytes)?.id ?? "", time);
    const report = label && verifyReport(bytes, this.shop.keyOf(label));
    if (!report) return;
    const offset = this.offsetIn(this.timeZone ?? label.sent?.timeZone, time);
    if (Math.abs(report.clock - time) <= CLOCK_SLACK.toAnswer && label.utcOffsetMinutes === offset) return;
    if ((label.answers = (label.answers ?? 0) + 1) > MOST_ANSWERS) return;
    label.utcOffsetMinutes = offset;
    const counter = await this.takeCounter(label.id, offset);
    if (counter === undefined) return;
    return clockFrame(this.shop.keyOf(label), counter, { reading: report.clock, time, utcOffsetMinutes: offset });
  }

  private labelOf(id: string, now: number): (LabelRecord & { answers?: number }) | undefined {
    if (Math.abs(now - this.readAt) >= LIST_SECONDS) {
      this.readAt = now;
      this.offsets.clear();
      this.labels = new Map(this.shop.labels().map((label) => [label.id, label]));
    }
    return this.labels.get(id);
  }

  private offsetIn(zone: string | undefined, now: number): number {
    return this.offsets.get(zone) ?? this.offsets.set(zone, utcOffsetMinutes(zone, now)).get(zone)!;
  }

  /** Gives nothing for a label that has been forgotten meanwhile. */
  private async takeCounter(id: string, offset: number): Promise<number | undefined> {
    if (!this.batch) {
      const offsets = new Map<string, number>();
      const counters = this.lastWrite.then(() => {
        this.batch = undefined;
        return this.shop.update((labels) => {
          const asking = labels.filter((label) => offsets.has(label.id));
          for (const label of asking) {
            label.counter = nextCounter(label.counter, currentSeconds());
            label.utcOffsetMinutes = offsets.get(label.id);
          }
          return new Map(asking.map((label) => [label.id, label.counter]));
        });
      });
      this.batch = { offsets, counters };
      this.lastWrite = counters.catch(() => {});
    }
    this.batch.offsets.set(id, offset);
    return (await this.batch.counters).get(id);
  }
}
