// Judges a true report against the frame that was last signed for its label.
import { indexAtTime } from "../catalog/products/periods.js";
import { CLOCK_SLACK } from "../link/clocks.js";
import { isOnGlass, verifyReport, type LabelReport } from "../link/report.js";
import type { LabelRecord, Sent } from "./records.js";
import type { Shop } from "./shop.js";

const HOUR = 3600;
/** An advert is renewed by the daily refresh, and a Wi-Fi label's visits may be two hours apart after failures. */
const STALE_SECONDS = { bluetooth: 26 * HOUR, wifi: 3 * HOUR, wire: Infinity };

/** Why what was sent cannot be said to be on the glass. */
export interface Doubt {
  reason: string;
  /** Waiting a little will not end it. */
  isLasting?: boolean;
}

/** The last report that was stored for a label. It may be of any age. */
export function storedReport(shop: Shop, label: LabelRecord): LabelReport | undefined {
  return verifyReport(Buffer.from(label.heard?.report ?? "", "hex"), shop.keyOf(label));
}

function describeSeconds(seconds: number): string {
  if (seconds < 2 * HOUR) return `${Math.round(seconds / 60)} min`;
  return seconds < 48 * HOUR ? `${Math.round(seconds / HOUR)} h` : `${Math.round(seconds / (24 * HOUR))} days`;
}

export function isStale({ link }: LabelRecord, report: LabelReport, now: number): boolean {
  return !report.needsTime && now - report.clock > STALE_SECONDS[link];
}

/** A report is dated by the label's clock alone, so a slow clock and an old report mostly look alike. */
export function clockDoubt(label: LabelRecord, report: LabelReport, now: number): string | undefined {
  const { sent } = label;
  if (report.needsTime) return "its clock is not set";
  if (report.clock > now + CLOCK_SLACK.toTrust) return `its clock is ${describeSeconds(report.clock - now)} ahead`;
  if (report.counter === sent?.counter && report.clock < sent.at - CLOCK_SLACK.toTrust) return "its clock is behind";
  // A white glass has no daily refresh.
  if (isStale(label, report, now) && report.showing !== "white")
    return `its report is stale, from ${describeSeconds(now - report.clock)} ago`;
}

/** For a report that was made on request, and so cannot be old. */
export function slowClockDoubt(report: LabelReport, now: number): string | undefined {
  if (!report.needsTime && report.clock < now - CLOCK_SLACK.toTrust)
    return `its clock is ${describeSeconds(now - report.clock)} behind`;
}

function glassDoubt({ counter, product }: Sent, report: LabelReport, now: number): Doubt | undefined {
  const lasting = (reason: string): Doubt => ({ reason, isLasting: true });
  if (report.counter < counter) return { reason: "it has not taken the newest frame" };
  if (report.counter > counter) return { reason: "it holds a frame that this shop's list does not know" };
  if (report.isTyped) return { reason: "its tags were typed over, or it has a new key" };
  if (report.isBusy && report.showing === "unknown") return { reason: "it is refreshing" };
  if (report.isFailing) return lasting("its refresh failed or was held back, and it will try again");
  if (report.isCracked) return lasting("its panel is cracked");
  if (report.hasPowerFault) return lasting("its panel's supply or high voltages failed a check, so look at its glass");
  if (!product) return report.showing === "white" ? undefined : { reason: "its glass is not white yet" };
  if (report.showing === "standIn") return lasting("it shows its stand-in, with no price");
  if (report.showing === "white") return lasting("its glass is white, because the tag does not fit it");
  if (!isOnGlass(report, counter)) return { reason: "it has not finished a refresh" };
  if (report.showing !== "page" && (report.scheduleIndex ?? -1) !== indexAtTime(product.schedule, now))
    return { reason: "it last showed another entry of its schedule than the one that holds now" };
}

/** Gives nothing if the glass shows what it should now. The label must have been sent something. */
export function doubtOf(label: LabelRecord, report: LabelReport, now: number): Doubt | undefined {
  const doubt = glassDoubt(label.sent!, report, now);
  const clock = clockDoubt(label, report, now);
  return clock && !doubt?.isLasting && report.counter === label.sent!.counter ? { reason: clock } : doubt;
}
