import { SingleBar } from "cli-progress";
import type { Catalog, ReadOptions } from "../catalog/catalog.js";
import { currentSeconds, resolveTimeZone } from "../catalog/time-zone.js";
import { quote, ShelfinkError } from "../errors.js";
import { loadFont } from "../fonts/typeface.js";
import { isConcerned, planChanges, textAt, type Change } from "../shop/changes.js";
import { chooseLabels, describeLabel } from "../shop/names.js";
import { isToBeSent, outcomeWithoutSending, push as pushChanges, RESULTS, type Outcome } from "../shop/push.js";
import type { Route } from "../shop/routes.js";
import { Shop, type LabelRecord } from "../shop/shop.js";
import { doubtOf, storedReport } from "../shop/verdict.js";
import { readCatalogAloud, tell } from "./messages.js";
import { openRoute, type RouteFlags } from "./open-route.js";
import { printRows } from "./print-rows.js";

interface PushFlags extends ReadOptions, RouteFlags {
  font?: string[];
  dryRun?: boolean;
  maxFactor: number;
  confirm?: string[];
  confirmAll?: boolean;
}

/** Where there is no terminal for a bar. */
const PROGRESS_LINE_MS = 10_000;
const FORECASTS = ["will change", "unchanged", "held back", "failed"] as const;
type Forecast = Omit<Outcome, "result"> & { result: (typeof FORECASTS)[number] };

function forecastOf(shop: Shop, change: Change, now: number): Forecast {
  if (!isToBeSent(change)) return outcomeWithoutSending(shop, change) as Forecast;
  if (change.kind === "new") return { result: "will change" };
  const report = storedReport(shop, change.label);
  const reason = report ? doubtOf(change.label, report, now)?.reason : "it has never been heard";
  return reason ? { result: "will change", reason: `it is sent the same again: ${reason}` } : { result: "unchanged" };
}

function describePrices({ label, draft, kind }: Change, now: number): string | undefined {
  if (!draft) return;
  const [from, to] = [label.sent && textAt(label.sent, now), textAt(draft, now)];
  const dated = draft.product?.schedule.length;
  const prices = kind === "same" || !from ? to : from === to ? `${to}, with other changes` : `${from} -> ${to}`;
  return dated ? `${prices} (${dated} dated)` : prices;
}

function rowOf(change: Change, { result, reason }: Outcome | Forecast, now: number): (string | undefined)[] {
  const { label } = change;
  const cells = [describeLabel(label), label.sku && quote(label.sku), describePrices(change, now), result];
  return reason ? [...cells, reason] : cells;
}

function print(changes: Change[], outcomes: (Outcome | Forecast)[], flags: PushFlags, now: number): void {
  const kinds = flags.dryRun ? FORECASTS : RESULTS;
  const counts = kinds.map((kind) => [kind, outcomes.filter(({ result }) => result === kind).length] as const);
  if (flags.json) {
    const labels = changes.map(({ label, draft }, index) => {
      const { result, reason = null, isSent = false } = outcomes[index];
      const [from, to] = [label.sent, draft].map((frame) => (frame ? textAt(frame, now) : null));
      return { id: label.id, name: label.name ?? null, sku: label.sku ?? null, from, to, sent: isSent, result, reason };
    });
    return console.log(JSON.stringify({ labels, counts: Object.fromEntries(counts) }, null, 2));
  }
  printRows(changes.map((change, index) => rowOf(change, outcomes[index], now)));
  console.log(counts.map(([kind, count]) => `${kind}: ${count}`).join(", "));
}

async function send(shop: Shop, route: Route, changes: Change[], flags: PushFlags): Promise<Outcome[]> {
  const bar = new SingleBar({ format: "{bar} {value}/{total} labels", clearOnComplete: true, noTTYOutput: false });
  let told = 0;
  let toldAt = performance.now();
  const onProgress = (done: number, total: number): void => {
    if (process.stderr.isTTY) return bar.isActive ? bar.update(done) : bar.start(total, done);
    if (done === told || performance.now() - toldAt < PROGRESS_LINE_MS) return;
    [told, toldAt] = [done, performance.now()];
    tell(`${done} of ${total} labels are done`);
  };
  const options = { timeZone: resolveTimeZone(flags.timeZone), timeoutMs: 1000 * flags.timeout, onProgress };
  return pushChanges(shop, route, changes, options).finally(() => bar.stop());
}

function changesFor(
  shop: Shop,
  catalog: Catalog,
  labels: LabelRecord[],
  flags: PushFlags,
  now: number,
): Promise<Change[]> {
  const concerned = labels.filter((label) => isConcerned(shop, label));
  if (concerned.length === 0) {
    const example = labels.length === 1 ? labels[0].id : "LABEL";
    throw new ShelfinkError(`there is no label with a product to push to: run shelfink bind ${example} SKU`);
  }
  const confirmed = new Set(flags.confirm);
  return planChanges(catalog, concerned, shop.labels(), {
    ...{ now, locale: flags.locale, fonts: flags.font?.map(loadFont), maxFactor: flags.maxFactor },
    isConfirmed: (sku) => Boolean(flags.confirmAll) || confirmed.has(sku),
    warn: (message) => tell(`warning: ${message}`),
  });
}

export async function push(file: string, flags: PushFlags): Promise<void> {
  const shop = Shop.open(flags.shop);
  const chosen = chooseLabels(shop.labels(), flags.label);
  const now = currentSeconds();
  const catalog = readCatalogAloud(file, { ...flags, now });
  // A dry run opens a port only to learn which label is on it.
  const { route, labels } = flags.dryRun && !flags.port ? { labels: chosen } : await openRoute(shop, chosen, flags);
  let changes: Change[];
  try {
    resolveTimeZone(flags.timeZone);
    changes = await changesFor(shop, catalog, labels, flags, now);
  } catch (error) {
    await route?.close();
    throw error;
  }

  let outcomes: (Outcome | Forecast)[];
  if (flags.dryRun) {
    await route?.close();
    outcomes = changes.map((change) => forecastOf(shop, change, now));
  } else {
    for (const change of changes.filter(({ kind, label }) => kind === "new" && route?.reaches(label)))
      tell(`will change ${rowOf(change, { result: "will change" }, now).slice(0, 3).filter(Boolean).join(", ")}`);
    outcomes = route ? await send(shop, route, changes, flags) : changes.map((one) => outcomeWithoutSending(shop, one));
  }
  print(changes, outcomes, flags, now);
  if (changes.some(({ kind }) => kind === "held"))
    tell("if the prices that were held back are right, push again with --confirm SKU or --confirm-all");
  if (!outcomes.every(({ result }) => ["on the glass", "will change", "unchanged"].includes(result)))
    process.exitCode = 1;
}
