import { setTimeout as sleep } from "node:timers/promises";
import { currentSeconds } from "../catalog/time-zone.js";
import type { LabelReport } from "../link/report.js";
import { textAt } from "./changes.js";
import { Hearing } from "./hearing.js";
import type { LabelRecord } from "./records.js";
import { HOW_TO_REACH, type Route } from "./routes.js";
import type { Shop } from "./shop.js";
import { clockDoubt, doubtOf, isStale, slowClockDoubt, storedReport } from "./verdict.js";

const LOOK_MS = 25;

export interface LabelStatus {
  label: LabelRecord;
  /** Its newest true report. Unless it `isHeard`, that is the one which was stored. */
  report?: LabelReport;
  isHeard: boolean;
  isStale: boolean;
  isOnGlass: boolean;
  /** What it was last sent for the present time. */
  price?: string;
  /** Empty if all is well. */
  attention: string[];
}

function healthOf({ battery, hasPowerFault, isFragile, isCracked }: LabelReport): (string | false)[] {
  return [
    battery !== "ok" && `its battery is ${battery}`,
    isCracked && "its panel is cracked",
    hasPowerFault && "its supply or its panel's high voltages failed",
    isFragile && "a power cut may lose its tags and its key",
  ];
}

function bindingOf({ sku, sent }: LabelRecord): string | false {
  if (sku !== undefined) return sent?.product?.sku !== sku && "its product has not been pushed to it";
  return sent?.product
    ? "it is bound to no product, and keeps its last price until the next push"
    : "it is bound to no product";
}

function judge(
  shop: Shop,
  label: LabelRecord,
  heard: LabelReport | undefined,
  silence: string | false,
  isFresh: boolean,
): LabelStatus {
  const now = currentSeconds();
  const report = heard ?? storedReport(shop, label);
  const doubt = report && label.sent && doubtOf(label, report, now);
  const slowClock = heard && isFresh && slowClockDoubt(heard, now);
  const reasons = [
    !heard && silence,
    bindingOf(label),
    doubt?.reason,
    slowClock,
    ...(report ? [clockDoubt(label, report, now), ...healthOf(report)] : []),
  ];
  return {
    ...{ label, report, isHeard: Boolean(heard), isStale: Boolean(report && isStale(label, report, now)) },
    isOnGlass: Boolean(report && label.sent && !doubt && !slowClock && label.sent.product?.sku === label.sku),
    price: label.sent && textAt(label.sent, now),
    attention: [...new Set(reasons.filter((reason) => typeof reason === "string"))],
  };
}

/** Listens until each label that the route reaches is heard, or for `timeoutMs`, and closes it. Changes no label. */
export async function statusOf(
  shop: Shop,
  route: Route | undefined,
  labels: LabelRecord[],
  timeoutMs: number,
): Promise<LabelStatus[]> {
  const reached = new Set(labels.filter((label) => route?.reaches(label)).map(({ id }) => id));
  const hearing = new Hearing(shop, labels);
  // A broker has said all that it has at once, but a gateway replaces a forgery at the label's next advert.
  const isAwaited = (id: string): boolean =>
    !hearing.reportOf(id) && (route!.kind === "bluetooth" || hearing.forged.has(id));
  try {
    await route?.start([...reached], { heard: (report) => hearing.take(report) });
    for (const end = performance.now() + timeoutMs; [...reached].some(isAwaited) && performance.now() < end;)
      await sleep(LOOK_MS);
  } finally {
    await route?.close();
  }
  await hearing.store();
  return labels.map((label) => {
    const outOfReach = !label.heard && `it has never been heard; ${HOW_TO_REACH[label.link]}`;
    const silence = reached.has(label.id) ? hearing.silenceOf(label.id) : outOfReach;
    return judge(shop, label, hearing.reportOf(label.id), silence, route?.kind === "wire");
  });
}
