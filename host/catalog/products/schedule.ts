// Which of one SKU's rows holds when.
import { isDeepStrictEqual } from "node:util";
import { MAX_SCHEDULED } from "../../../firmware/repl/read-content.js";
import { NO_PRICE_NOTICE } from "../../../firmware/tag/content.js";
import { quote } from "../../errors.js";
import { describePeriod, endOf, isDated, startOf, stretchesOf } from "./periods.js";
import type { Product } from "./product.js";
import type { Remark } from "./remarks.js";

export interface Schedule {
  /** What holds when nothing in `coming` does. It has a notice where no price is known. */
  regular: Product;
  /** In the label's order: where several hold, the last wins. */
  coming: Product[];
  /** The text of the second page. */
  details?: string;
  /** With any of these, the product must not be shown. */
  problems: Remark[];
  warnings: Remark[];
}

const isLasting = ({ starts, ends }: Product): boolean => starts !== undefined && ends === undefined;

/** Whether two rows say the same, but perhaps for their periods. */
export function isSameTag(first: Product, second: Product): boolean {
  return isDeepStrictEqual({ ...second, row: first.row, starts: first.starts, ends: first.ends }, first);
}

/** Lasting changes lie under the offers, and a period under those that it contains. */
function byPrecedence(first: Product, second: Product): number {
  const lastingFirst = Number(isLasting(second)) - Number(isLasting(first));
  return lastingFirst || startOf(first) - startOf(second) || endOf(second) - endOf(first);
}

/** The price that the dated rows say was the regular one, if they agree. */
function impliedRegular(dated: Product[]): Product | undefined {
  const change = dated.find(isLasting);
  // What starts after a lasting change tells nothing of the price before it.
  const [first, ...others] = dated.filter(
    (row) => row.wasPrice && (!change || row === change || startOf(row) < startOf(change)),
  );
  const claimOf = ({ wasPrice, currency, quantity, isSoldByWeight }: Product): unknown => [
    [wasPrice, currency, isSoldByWeight],
    quantity && [quantity.unit, Number(quantity.numerator) / Number(quantity.denominator)],
  ];
  if (!first || others.some((other) => !isDeepStrictEqual(claimOf(other), claimOf(first)))) return undefined;
  return { ...first, price: first.wasPrice!, wasPrice: undefined, deal: undefined, notice: undefined };
}

function checkOverlaps({ coming, problems }: Schedule): void {
  const offers = coming.filter((row) => !isLasting(row));
  for (const [index, later] of offers.entries()) {
    for (const earlier of offers.slice(0, index)) {
      if (startOf(later) >= endOf(earlier) || endOf(later) <= endOf(earlier) || isSameTag(later, earlier)) continue;
      const message = `is before row ${earlier.row} ends, and neither period lies inside the other: end one before the other starts`;
      problems.push({ row: later.row, column: "starts", message });
    }
  }
}

/** An offer runs to its end through a lasting change, unless that would keep a lower price off the shelf. */
function checkChanges({ coming, problems, warnings }: Schedule, changes: Product[]): void {
  for (const offer of coming.filter((row) => !isLasting(row))) {
    for (const change of changes.filter((row) => startOf(offer) < startOf(row) && startOf(row) < endOf(offer))) {
      const isDoubtful = change.price < offer.price || change.currency !== offer.currency;
      const outcome = isDoubtful
        ? "and its price is lower or in another currency: end that row before this one starts"
        : "which holds to its end; this price follows it";
      const message = `is before row ${offer.row} ends, ${outcome}`;
      (isDoubtful ? problems : warnings).push({ row: change.row, column: "starts", message });
    }
  }
}

/** A size is never taken from another row, because an offer may be on another pack. */
function checkQuantities({ problems, warnings }: Schedule, shown: Product[], rows: Product[]): void {
  const model = rows.find(({ isSoldByWeight }) => isSoldByWeight) ?? rows.find(({ quantity }) => quantity);
  if (!model) return;
  for (const { row } of shown.filter(({ quantity, notice }) => !quantity && !notice)) {
    const [remarks, message] = model.isSoldByWeight
      ? [problems, `is needed, because row ${model.row} sells this product by weight: say what this price buys`]
      : [warnings, `no unit price: row ${model.row} has a quantity, and this row needs its own`];
    remarks.push({ row, column: "quantity", message });
  }
}

/** A label has one second page, whatever the date. */
function chooseDetails({ regular, coming, warnings }: Schedule, rows: Product[]): string | undefined {
  const source = [regular, ...rows.filter((row) => !isDated(row)), ...coming].find(({ details }) => details);
  for (const { row, details } of coming) {
    if (!details || details === source!.details) continue;
    warnings.push({ row, column: "details", message: `is not shown: the one second page is from row ${source!.row}` });
  }
  return source?.details;
}

function warnOfGaps({ coming, warnings }: Schedule, rows: Product[], now: number, timeZone: string | undefined): void {
  const stretches = stretchesOf(coming, now);
  const gaps = stretches.filter(({ index }) => index < 0);
  if (gaps.length === 0) return;
  const when = gaps.map((gap) => describePeriod(gap, timeZone) || "now that its rows are over").join(", or ");
  const remedy = `add a row for ${quote(rows[0].sku)} with no dates`;
  const { row, ends } = coming[0] ?? rows[0];
  const message = `no price is known ${when}, so the label says ${quote(NO_PRICE_NOTICE)} then: ${remedy}`;
  warnings.push({ row, column: ends === undefined ? "starts" : "ends", message });
}

/** Arranges one SKU's rows from `now` on. No two of them may have the same period. */
export function scheduleOf(rows: Product[], now: number, timeZone: string | undefined): Schedule {
  const dated = rows.filter(isDated).sort(byPrecedence);
  const changes = dated.filter(isLasting);
  const known =
    changes.findLast((row) => startOf(row) <= now) ?? rows.find((row) => !isDated(row)) ?? impliedRegular(dated);
  const coming = dated.filter((row) => (isLasting(row) ? startOf(row) : endOf(row)) > now);
  // A layout of the user's own may have no place for a notice.
  const regular = known ?? { ...(coming[0] ?? rows[0]), notice: NO_PRICE_NOTICE, layout: undefined };
  const schedule: Schedule = { regular, coming, problems: [], warnings: [] };
  if (coming.length > MAX_SCHEDULED) {
    const { row, sku } = coming.toSorted((first, second) => startOf(first) - startOf(second))[MAX_SCHEDULED];
    const message = `${quote(sku)} has ${coming.length} periods that are not over, and a label holds ${MAX_SCHEDULED}: leave the latest for another time`;
    return { ...schedule, problems: [{ row, column: "starts", message }] };
  }
  checkOverlaps(schedule);
  checkChanges(schedule, changes);
  checkQuantities(schedule, [regular, ...coming], rows);
  if (!known) warnOfGaps(schedule, rows, now, timeZone);
  return { ...schedule, details: chooseDetails(schedule, rows) };
}
