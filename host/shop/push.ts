import { setTimeout as sleep } from "node:timers/promises";
import { currentSeconds } from "../catalog/time-zone.js";
import { messageOf, ShelfinkError } from "../errors.js";
import { nextTagCounter, tagFrame } from "../link/frame.js";
import type { Change, Draft } from "./changes.js";
import { ClockSetter } from "./clock-setter.js";
import { Hearing } from "./hearing.js";
import type { LabelRecord } from "./records.js";
import { HOW_TO_REACH, type Route } from "./routes.js";
import type { Shop } from "./shop.js";
import { doubtOf, storedReport } from "./verdict.js";

const LOOK_MS = 25;
/** Two computers that push at once would otherwise outbid each other for ever. */
const MOST_SIGNINGS = 3;
const TAKEN_OVER = "another push or bind has changed it meanwhile";

export const RESULTS = ["on the glass", "delivered", "published", "held back", "failed"] as const;

export interface Outcome {
  result: (typeof RESULTS)[number];
  reason?: string;
  /** Whether this push signed a frame for it. */
  isSent?: boolean;
}

export interface PushOptions {
  timeZone: string;
  /** It stops waiting once no label has come any further for this long. */
  timeoutMs: number;
  onProgress?(done: number, total: number): void;
}

interface Job {
  label: LabelRecord;
  draft: Draft;
  signings: number;
  isPublished?: boolean;
  trouble?: string;
  failure?: string;
  /** Waiting longer would change nothing. */
  isSettled?: boolean;
  furthest: number;
}

/** Whether the list still has the label as the job knows it. */
function isCurrent({ label }: Job, stored: LabelRecord | undefined): stored is LabelRecord {
  return Boolean(stored && stored.sku === label.sku && stored.sent?.counter === label.sent?.counter);
}

const byId = (labels: LabelRecord[]): Map<string, LabelRecord> => new Map(labels.map((label) => [label.id, label]));

class Push {
  private readonly jobs = new Map<string, Job>();
  private readonly unsigned = new Set<Job>();
  private readonly hearing: Hearing;
  private movedAt = 0;

  constructor(
    private readonly shop: Shop,
    private readonly route: Route,
    changes: Change[],
    private readonly options: PushOptions,
  ) {
    for (const { label, draft, kind } of changes) {
      const job = { label, draft: draft!, signings: 0, furthest: 0 };
      this.jobs.set(label.id, job);
      if (kind === "new") this.unsigned.add(job);
    }
    this.hearing = new Hearing(
      shop,
      changes.map(({ label }) => label),
    );
  }

  async run(): Promise<Map<string, Outcome>> {
    const { jobs, route, options } = this;
    const all = [...jobs.values()];
    try {
      await this.start();
      this.sendUnchanged();
      this.movedAt = performance.now();
      for (; ; await sleep(LOOK_MS)) {
        while (this.unsigned.size > 0) await this.sign();
        const settled = all.filter(({ isSettled }) => isSettled).length;
        options.onProgress?.(settled, all.length);
        if (settled === all.length || performance.now() - this.movedAt >= options.timeoutMs) break;
      }
    } finally {
      await route.close();
    }
    await this.hearing.store();
    return new Map(all.map((job) => [job.label.id, { ...this.outcomeOf(job), isSent: job.signings > 0 }]));
  }

  private start(): Promise<void> {
    const { jobs, shop } = this;
    const clocks = new ClockSetter(shop, this.options.timeZone);
    const note = (id: string, news: Partial<Job>): void => this.review(Object.assign(jobs.get(id)!, news));
    return this.route.start([...jobs.keys()], {
      heard: (bytes) => {
        const report = this.hearing.take(bytes);
        if (report) note(report.id, { trouble: undefined });
      },
      sender: {
        clockFor: (report) => clocks.answer(report),
        published: (id) => note(id, { isPublished: true }),
        trouble: (id, message, isFinal) => note(id, isFinal ? { failure: message } : { trouble: message }),
        stillWanted: (ids) => {
          const counters = new Map(shop.labels().map(({ id, sent }) => [id, sent?.counter]));
          return ids.filter((id) => counters.get(id) === jobs.get(id)!.label.sent!.counter);
        },
      },
    });
  }

  private send({ label }: Job): void {
    const { counter, body } = label.sent!;
    this.route.send(label.id, tagFrame(this.shop.keyOf(label), counter, Buffer.from(body, "base64")));
  }

  /** On a broker, such a frame would replace one that another push has signed since this one read the list. */
  private sendUnchanged(): void {
    const stored = byId(this.shop.labels());
    for (const job of this.jobs.values()) {
      if (this.unsigned.has(job)) continue;
      if (isCurrent(job, stored.get(job.label.id))) this.send(job);
      else this.review(Object.assign(job, { failure: TAKEN_OVER }));
    }
  }

  /** Stores the counters, and only then lets the frames leave. */
  private async sign(): Promise<void> {
    const batch = [...this.unsigned];
    const at = currentSeconds();
    await this.shop.update((labels) => {
      const stored = byId(labels);
      for (const job of batch) {
        const label = stored.get(job.label.id);
        try {
          if (!isCurrent(job, label)) throw new ShelfinkError(TAKEN_OVER);
          label.counter = nextTagCounter(Math.max(label.counter, this.hearing.reportOf(label.id)?.counter ?? 0), at);
          label.sent = { ...job.draft, counter: label.counter, at, timeZone: this.options.timeZone };
          Object.assign(job, { label, signings: job.signings + 1, isPublished: false });
        } catch (error) {
          job.failure = messageOf(error);
        }
      }
    });
    this.movedAt = performance.now();
    for (const job of batch) {
      this.unsigned.delete(job);
      if (!job.failure) this.send(job);
      this.review(job);
    }
  }

  /** A label takes a counter once. A new frame also makes it try a failed refresh again, and earns it a connection. */
  private needsNewFrame({ label, signings, failure }: Job): boolean {
    const report = this.hearing.reportOf(label.id);
    if (failure || !report || signings >= MOST_SIGNINGS || report.counter < label.sent!.counter) return false;
    if (report.counter > label.sent!.counter || report.isTyped) return true;
    return signings === 0 && !report.isBusy && Boolean(doubtOf(label, report, currentSeconds()));
  }

  private review(job: Job): void {
    job.isSettled = false;
    if (this.unsigned.has(job)) return;
    if (this.needsNewFrame(job)) return void this.unsigned.add(job);
    const { result, isLasting } = this.outcomeOf(job);
    job.isSettled = isLasting;
    const report = this.hearing.reportOf(job.label.id);
    const step = 1 + [report, report?.isBusy, result === "delivered", isLasting].findLastIndex(Boolean);
    if (step > job.furthest) [job.furthest, this.movedAt] = [step, performance.now()];
  }

  private outcomeOf({ label, failure, trouble, isPublished }: Job): Outcome & { isLasting?: boolean } {
    if (failure) return { result: "failed", reason: failure, isLasting: true };
    const report = this.hearing.reportOf(label.id);
    const doubt = report && doubtOf(label, report, currentSeconds());
    if (report && !doubt) return { result: "on the glass", isLasting: true };
    if (report?.counter === label.sent!.counter && !report.isTyped) return { result: "delivered", ...doubt };
    const silence = this.hearing.silenceOf(label.id);
    if (this.route.kind !== "broker") return { result: "failed", reason: trouble ?? doubt?.reason ?? silence };
    if (!isPublished) return { result: "failed", reason: "the broker was away" };
    const next = label.link === "wifi" ? "its next visit" : "a gateway";
    return { result: "published", reason: `waiting for ${next}: ${doubt?.reason ?? silence}` };
  }
}

/** How a label ends that is not sent anything. */
export function outcomeWithoutSending(shop: Shop, change: Change): Outcome {
  const { label } = change;
  if (change.kind === "held") return { result: "held back", reason: change.reason };
  if (change.kind === "refused") return { result: "failed", reason: change.reason };
  const report = change.kind === "same" ? storedReport(shop, label) : undefined;
  if (report && !doubtOf(label, report, currentSeconds())) return { result: "on the glass", reason: "when last heard" };
  return { result: "failed", reason: HOW_TO_REACH[label.link] };
}

export const isToBeSent = ({ kind }: Change): boolean => kind === "new" || kind === "same";

/** Gets the changes to their labels, closes the route, and gives the outcome of each. */
export async function push(shop: Shop, route: Route, changes: Change[], options: PushOptions): Promise<Outcome[]> {
  const reached = changes.filter((change) => isToBeSent(change) && route.reaches(change.label));
  const outcomes = await new Push(shop, route, reached, options).run();
  return changes.map((change) => {
    const { result, reason, isSent = false } = outcomes.get(change.label.id) ?? outcomeWithoutSending(shop, change);
    return { result, reason, isSent };
  });
}
