// Rows that share a SKU stand or fall together.
import { quote } from "../errors.js";
import type { Catalog, Product } from "./catalog.js";
import { isDated } from "./periods.js";
import { isSameTag, scheduleOf } from "./schedule.js";

/** A row that was left out. */
export interface LostRow {
  row: number;
  /** More than one where its cells may have slipped. */
  skus: string[];
  mayBeDated: boolean;
}

export function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(item);
  }
  return groups;
}

/** Where two rows claim one period there is no telling which is right. An exact repeat is dropped. */
function withoutRepeats(rows: Product[], { problems }: Catalog): Product[] | undefined {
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

function soundRows(rows: Product[], lost: LostRow[], catalog: Catalog, now: number): Product[] {
  const { problems, warnings, timeZone } = catalog;
  const problemsBefore = problems.length;
  const hasDates = rows.some(isDated);
  // Without one of its rows, a schedule would show another row's price in that row's time.
  let badRow = lost.find(({ mayBeDated }) => hasDates || mayBeDated)?.row;
  const distinct = withoutRepeats(rows, catalog);
  if (distinct && hasDates && !badRow) {
    const schedule = scheduleOf(distinct, now, timeZone);
    problems.push(...schedule.problems);
    if (schedule.problems.length === 0) warnings.push(...schedule.warnings);
  }
  const named = new Set(problems.slice(problemsBefore).map(({ row }) => row));
  badRow ??= problems[problemsBefore]?.row;
  if (!badRow) return distinct!;
  for (const { row, sku } of rows.filter((product) => !named.has(product.row))) {
    const message = `${quote(sku)} is left out until row ${badRow} is mended, since its prices are not all known`;
    problems.push({ row, column: "sku", message });
  }
  return [];
}

/** The rows of every SKU whose price is in no doubt. The catalog gets remarks on the others. */
export function withoutConflicts(products: Product[], lost: LostRow[], catalog: Catalog, now: number): Product[] {
  const claims = lost.flatMap((row) => row.skus.map((sku) => ({ ...row, sku })));
  const lostBySku = groupBy(claims, ({ sku }) => sku);
  return [...groupBy(products, ({ sku }) => sku)].flatMap(([sku, rows]) =>
    soundRows(rows, lostBySku.get(sku) ?? [], catalog, now),
  );
}
