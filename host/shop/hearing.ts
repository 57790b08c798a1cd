import { currentSeconds } from "../catalog/time-zone.js";
import { CLOCK_SLACK } from "../link/clocks.js";
import type { LabelKey } from "../link/keys.js";
import { peekReport, verifyReport, type LabelReport } from "../link/report.js";
import type { LabelRecord } from "./records.js";
import type { Shop } from "./shop.js";

/** Anyone can play an old report again. A clock also goes back when it is lost, or was ahead. */
function isOlder(report: LabelReport, known: LabelReport): boolean {
  if (report.counter !== known.counter) return report.counter < known.counter;
  const wasAhead = known.clock > currentSeconds() + CLOCK_SLACK.toTrust;
  return !report.needsTime && !wasAhead && report.clock < known.clock - CLOCK_SLACK.toTrust;
}

/** Keeps the newest true report of each of some labels, out of all that anyone may send. */
export class Hearing {
  /** The ids under which something came that the label had not signed. */
  readonly forged = new Set<string>();
  private readonly keys: Map<string, LabelKey>;
  private readonly newest = new Map<string, { bytes: Buffer; report: LabelReport }>();

  constructor(
    private readonly shop: Shop,
    labels: LabelRecord[],
  ) {
    this.keys = new Map(labels.map((label) => [label.id, shop.keyOf(label)]));
  }

  reportOf(id: string): LabelReport | undefined {
    return this.newest.get(id)?.report;
  }

  /** Gives the report if it is true and news. */
  take(bytes: Buffer): LabelReport | undefined {
    const id = peekReport(bytes)?.id ?? "";
    const [key, known] = [this.keys.get(id), this.newest.get(id)];
    if (!key || known?.bytes.equals(bytes)) return;
    const report = verifyReport(bytes, key);
    if (!report) this.forged.add(id);
    if (!report || (known && isOlder(report, known.report))) return;
    this.newest.set(id, { bytes, report });
    return report;
  }

  /** Notes the reports in the shop's list, for when a label is out of reach. */
  async store(): Promise<void> {
    if (this.newest.size === 0) return;
    await this.shop.update((labels) => {
      for (const label of labels) {
        const report = this.newest.get(label.id)?.bytes.toString("hex");
        if (report && report !== label.heard?.report) label.heard = { report, at: currentSeconds() };
      }
    });
  }
}
