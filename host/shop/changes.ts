// Works out what a product file asks of each label. Nothing here signs, stores or sends.
import { createHash } from "node:crypto";
import type { Tag } from "../../firmware/api.js";
import type { Catalog, Product } from "../catalog/catalog.js";
import type { Period } from "../catalog/products/periods.js";
import { planOfRows, type Plan } from "../catalog/plan.js";
import { scheduleOf } from "../catalog/products/schedule.js";
import { groupBy } from "../catalog/products/skus.js";
import { quote, ShelfinkError } from "../errors.js";
import type { Typeface } from "../fonts/typeface.js";
import { tagBody, WHITE_BODY } from "../link/frame.js";
import { loadLayouts } from "../tags/custom-layout.js";
import { layOutContent } from "../tags/lay-out.js";
import { layoutFaults } from "../tags/layout-faults.js";
import { preparePlan } from "../tags/prepare-plan.js";
import { loadPanel, rotatePanel } from "../target/panels.js";
import type { LabelRecord, Sent, SentEntry, SentProduct } from "./records.js";
import type { Shop } from "./shop.js";
import { entryAt, findLeap, hasOnlyAged } from "./timeline.js";
import { storedReport } from "./verdict.js";

/** A frame before it is signed. */
export type Draft = Pick<Sent, "body" | "target" | "product">;

export type Change = { label: LabelRecord } & (
  | { kind: "new" | "same"; draft: Draft }
  | { kind: "held"; draft: Draft; reason: string }
  | { kind: "refused"; draft?: undefined; reason: string }
);

export interface ChangeOptions {
  now: number;
  locale?: string;
  fonts?: Typeface[];
  /** A price that moves by more than this is held back, unless its SKU is confirmed. */
  maxFactor: number;
  isConfirmed(sku: string): boolean;
  warn(message: string): void;
}

function digestOf(tag: Tag & Period): string {
  const fields = Object.entries(tag).filter(([field, text]) => text !== undefined && !/^(starts|ends)$/.test(field));
  return createHash("sha256").update(JSON.stringify(fields.sort())).digest("hex").slice(0, 24);
}

function entryOf(tag: Tag & Period, { price, currency }: Product): SentEntry {
  const { starts, ends } = tag;
  const text = tag.price ? tag.price + (tag.per ?? "") : tag.notice!;
  return { digest: digestOf(tag), text, price, currency, ...(starts && { starts }), ...(ends && { ends }) };
}

function productOf(plan: Plan, rows: Product[], now: number, timeZone: string | undefined): SentProduct {
  const { regular, coming } = scheduleOf(rows, now, timeZone);
  return {
    sku: rows[0].sku,
    regular: entryOf(plan.tag, regular),
    schedule: plan.schedule.map((tag, index) => entryOf(tag, coming[index])),
    ...(plan.page && { page: digestOf(plan.page) }),
  };
}

function targetOf({ panel, ownPanel, rotation = 0 }: LabelRecord): string {
  const shape = ownPanel ? [ownPanel.sources, ownPanel.gates, ownPanel.quarterTurns, ownPanel.hasRed] : [];
  return [panel, rotation, ...shape].join(" ");
}

/** What a frame puts on the glass at one time. */
export function textAt({ product }: Draft, seconds: number): string {
  return product ? entryAt(product, seconds).text : "white";
}

/** Keeps each result, a failure included. */
function remembering<Result>(): (key: unknown[], work: () => Promise<Result>) => Promise<Result> {
  const results = new Map<string, Promise<Result>>();
  return (parts, work) => {
    const key = JSON.stringify(parts);
    return results.get(key) ?? results.set(key, work()).get(key)!;
  };
}

function drafter(catalog: Catalog, options: ChangeOptions): (label: LabelRecord) => Promise<Draft> {
  const { now, locale, fonts } = options;
  const bySku = groupBy(catalog.products, ({ sku }) => sku);
  const withheld = new Set(catalog.withheld);
  const [layoutsOnce, draftOnce] = [remembering<Awaited<ReturnType<typeof loadLayouts>>>(), remembering<Draft>()];

  function soundRowsOf(sku: string): Product[] {
    const rows = bySku.get(sku);
    if (withheld.has(sku)) throw new ShelfinkError("left alone: one of its rows has a problem");
    if (!rows) throw new ShelfinkError("left alone: the file has no row for it");
    // Such a stand-in for a SKU goes to another product as soon as a row is added above it.
    if (sku === `row-${rows[0].row}`) throw new ShelfinkError("left alone: its row needs a SKU or a barcode");
    return rows;
  }

  async function draftFor(label: LabelRecord, sku: string): Promise<Draft> {
    const rows = soundRowsOf(sku);
    const panel = rotatePanel(label.ownPanel ?? loadPanel(label.panel), label.rotation);
    const layouts = await layoutsOnce([label.layouts], () => loadLayouts(label.layouts));
    const plan = planOfRows(rows, { locale, now }, catalog.timeZone);
    const prepared = preparePlan(plan, panel, { fonts, layouts });
    const displayLists = layouts.length > 0 ? layOutContent(prepared.tag, prepared.options, panel, layouts) : [];
    const [fault] = displayLists.flatMap((items) => (items ? layoutFaults(items, panel) : []));
    if (fault) throw new ShelfinkError(fault);
    for (const warning of prepared.warnings) options.warn(`${quote(sku)} on ${label.panel}: ${warning}`);
    const body = tagBody(prepared.tag, prepared.options).toString("base64");
    return { body, target: targetOf(label), product: productOf(plan, rows, now, catalog.timeZone) };
  }

  return async (label) => {
    const { sku } = label;
    if (sku === undefined) return { body: WHITE_BODY.toString("base64"), target: targetOf(label) };
    return draftOnce([sku, targetOf(label), label.layouts], () => draftFor(label, sku));
  };
}

/** An unbound label is left out once it is known to be white, or if it never had a price. */
export function isConcerned(shop: Shop, label: LabelRecord): boolean {
  if (label.sku !== undefined || label.sent?.product) return true;
  const report = storedReport(shop, label);
  return Boolean(label.sent) && !(report?.counter === label.sent!.counter && report.showing === "white");
}

function isSame(sent: Sent, { body, target, product }: Draft, now: number): boolean {
  if (sent.target !== target || sent.product?.sku !== product?.sku) return false;
  return sent.body === body || Boolean(product && hasOnlyAged(sent.product!, product, now));
}

/** One change for each of `chosen`. A label that has no product is to be white. `all` tell what each SKU last cost. */
export async function planChanges(
  catalog: Catalog,
  chosen: LabelRecord[],
  all: LabelRecord[],
  options: ChangeOptions,
): Promise<Change[]> {
  const { now, maxFactor } = options;
  const draftFor = drafter(catalog, options);
  const oldestFirst = all.flatMap(({ sent }) => sent ?? []).sort((first, second) => first.at - second.at);
  const lastPushed = new Map(oldestFirst.map(({ product }) => [product?.sku, product]));

  async function changeOf(label: LabelRecord): Promise<Change> {
    const draft = await draftFor(label);
    if (label.sent && isSame(label.sent, draft, now)) return { label, kind: "same", draft };
    const { product } = draft;
    const old = label.sent?.product?.sku === product?.sku ? label.sent?.product : lastPushed.get(product?.sku);
    const leap = product && old && !options.isConfirmed(product.sku) && findLeap(old, product, now, maxFactor);
    if (!leap) return { label, kind: "new", draft };
    const [was, is] = leap;
    const cause = was.currency === is.currency ? `more than a factor of ${maxFactor}` : "another currency";
    return { label, kind: "held", draft, reason: `${was.text} to ${is.text} is ${cause}` };
  }

  const changes: Change[] = [];
  for (const label of chosen) {
    const refuse = (error: unknown): Change => {
      if (!(error instanceof ShelfinkError)) throw error;
      return { label, kind: "refused", reason: error.message };
    };
    changes.push(await changeOf(label).catch(refuse));
  }
  return changes;
}
