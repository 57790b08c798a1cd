import { currentSeconds } from "../catalog/time-zone.js";
import { CLOCK_SLACK } from "../link/clocks.js";
import type { LabelKey } from "../link/keys.js";
import { peekReport, verifyReport, type LabelReport } from "../link/report.js";
import type { LabelRecord } from "./records.js";
import type { Shop } from "./shop.js";
import { doubtOf, storedReport } from "./verdict.js";

/** Anyone can play an old report again. A clock also goes back when it is lost, or was ahead. */
function isOlder(report: LabelReport, known: LabelReport): boolean {
  if (report.counter !== known.counter) return report.counter < known.counter;
  const wasAhead = known.clock > currentSeconds() + CLOCK_SLACK.toTrust;
  return !report.needsTime && !wasAhead && report.clock < known.clock - CLOCK_SLACK.toTrust;
}

/** Whether a report says that all is well, though the stored one, which came after it, does not. A broker keeps such. */
function hidesFault(label: LabelRecord, report: LabelReport, stored: LabelReport): boolean {
  const now = currentSeconds();
  if (!label.sent || report.counter !== stored.counter) return false;
  if (doubtOf(label, report, now) || !doubtOf(label, stored, now)) return false;
  // Only a frame with a higher counter undoes typing.
  if (stored.isTyped) return true;
  const storedAt = stored.needsTime ? label.heard!.at : Math.min(stored.clock, label.heard!.at);
  return report.clock < storedAt - CLOCK_SLACK.toTrust;
}

/** Keeps the newest true report of each of some labels, out of all that anyone may send. */
export class Hearing {
  /** The ids under which something came that the label had not signed. */
  readonly forged = new Set<string>();
  private readonly labels: Map<string, { label: LabelRecord; key: LabelKey }>;
  private readonly newest = new Map<string, { bytes: Buffer; report: LabelReport }>();

  constructor(
    private readonly shop: Shop,
    labels: LabelRecord[],
  ) {
    this.labels = new Map(labels.map((label) => [label.id, { label, key: shop.keyOf(label) }]));
  }

  reportOf(id: string): LabelReport | undefined {
    return this.newest.get(id)?.report;
  }

  /** Why there is no report of a label. */
  silenceOf(id: string): string {
    return this.forged.has(id) ? "only forged reports were heard" : "it was not heard";
  }

  /** Gives the report if it is true and news. */
  take(bytes: Buffer): LabelReport | undefined {
    const id = peekReport(bytes)?.id ?? "";
    const { label, key } = this.labels.get(id) ?? {};
    const known = this.newest.get(id);
    if (!label || !key || known?.bytes.equals(bytes)) return;
    const report = verifyReport(bytes, key);
    if (!report) this.forged.add(id);
    if (!report || (known && isOlder(report, known.report))) return;
    const stored = storedReport(this.shop, label);
    if (stored && hidesFault(label, report, stored)) return this.take(Buffer.from(label.heard!.report, "hex"));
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
