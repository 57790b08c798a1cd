// Rows that share a SKU stand or fall together.
import { quote } from "../../errors.js";
import { isDated } from "./periods.js";
import type { Product } from "./product.js";
import type { Findings } from "./remarks.js";
import { isSameTag, scheduleOf } from "./schedule.js";

/** A row that was left out. */
export interface LostRow {
  row: number;
  /** More than one where its cells may have slipped. */
  skus: string[];
  /** Where its SKU is not known, it may be any product of these names. */
  names: string[];
}

export function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** Where two rows claim one period there is no telling which is right. An exact repeat is dropped. */
function withoutRepeats(rows: Product[], { problems }: Findings): Product[] | undefined {
  const problemsBefore = problems.length;
  const periods = [...groupBy(rows, ({ starts, ends }) => `${starts} ${ends}`).values()];
  for (const [first, ...others] of periods) {
    if (others.every((other) => isSameTag(first, other))) continue;
    const cause = isDated(first) ? " for the same period, and its rows differ: keep one" : ", and its rows differ";
    for (const { row, sku } of [first, ...others]) {
      const rival = row === first.row ? others[0].row : first.row;
      problems.push({ row, column: "sku", message: `${quote(sku)} is also in row ${rival}${cause}` });
    }
  }
  return problems.length > problemsBefore ? undefined : periods.map(([first]) => first);
}

function soundRows(rows: Product[], lost: LostRow[], findings: Findings, now: number): Product[] {
  if (rows.length === 1 && lost.length === 0 && !isDated(rows[0])) return rows;
  const { problems, warnings, timeZone } = findings;
  const problemsBefore = problems.length;
  const hasDates = rows.some(isDated);
  // The bad row may have the right price, or be an offer in whose time another row's price would show.
  let badRow: number | undefined = lost[0]?.row;
  const distinct = withoutRepeats(rows, findings);
  if (distinct && hasDates && badRow === undefined) {
    const schedule = scheduleOf(distinct, now, timeZone);
    problems.push(...schedule.problems);
    if (schedule.problems.length === 0) warnings.push(...schedule.warnings);
  }
  const named = new Set(problems.slice(problemsBefore).map(({ row }) => row));
  badRow ??= problems[problemsBefore]?.row;
  if (badRow === undefined) return distinct!;
  for (const row of new Set(rows.map((product) => product.row).filter((own) => !named.has(own)))) {
    const message = `${quote(rows[0].sku)} is left out until row ${badRow} is mended, since its prices are not all known`;
    problems.push({ row, column: "sku", message });
  }
  return [];
}

/** The rows of every SKU whose price is in no doubt. The findings get the other SKUs, and remarks on them. */
export function withoutConflicts(products: Product[], lost: LostRow[], findings: Findings, now: number): Product[] {
  const claims = (part: "skus" | "names"): Map<string, LostRow> =>
    new Map(lost.toReversed().flatMap((row) => row[part].map((key) => [key, row])));
  const [lostBySku, lostByName] = [claims("skus"), claims("names")];
  const withheld = new Set(lost.flatMap(({ skus }) => skus));
  const sound = [...groupBy(products, ({ sku }) => sku)].flatMap(([sku, rows]) => {
    const rivals = [lostBySku.get(sku), ...rows.map(({ name }) => lostByName.get(name))].flatMap((row) => row ?? []);
    const own = soundRows(rows, rivals, findings, now);
    if (own.length === 0) withheld.add(sku);
    return own;
  });
  findings.withheld = [...withheld];
  return sound;
}
