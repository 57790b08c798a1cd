import {
  describeRemark,
  readCatalog,
  type Catalog,
  type Product,
  type ReadOptions,
  type Remark,
} from "../catalog/catalog.js";
import { foldHeading, PRICE_WORD } from "../catalog/columns/headings.js";
import { listed } from "../catalog/table/header.js";
import { foreignColumns } from "../catalog/table/table.js";
import { quote } from "../errors.js";

const MOST_REPEATS = 20;

/** Writes one line to standard error. Control characters from users' files must not reach the terminal. */
export function tell(message: string): void {
  console.error(`shelfink: ${message.replace(/[\p{Cc}\u2028\u2029]+/gu, " ")}`);
}

/** Tells of a failure that does not stop the rest of the work. */
export function tellFailure(message: string): void {
  tell(message);
  process.exitCode = 1;
}

/** A missing currency is the same problem in every row, and would bury the others. */
function tellRemarks(remarks: Remark[], say: (message: string) => void): void {
  const repeats = new Map<string, { count: number; last: Remark }>();
  for (const remark of remarks) {
    const key = `${remark.column} ${remark.message}`;
    const count = (repeats.get(key)?.count ?? 0) + 1;
    repeats.set(key, { count, last: remark });
    if (count <= MOST_REPEATS) say(describeRemark(remark));
  }
  for (const { count, last } of repeats.values())
    if (count > MOST_REPEATS) say(`${count - MOST_REPEATS} more rows, up to ${describeRemark(last)}`);
}

function tellSource({ source, ignoredColumns, leftOut }: Catalog): void {
  if (source.sheet !== undefined) tell(`reading the sheet ${quote(source.sheet)}; --sheet gives another`);
  if (source.system || foreignColumns(source).length > 0) {
    const taken = Object.entries(source.columns).map(
      ([column, own]) => `${column} from ${own.map(quote).join(" and ")}`,
    );
    tell(`${source.system ? `an export of ${source.system}: ` : ""}taking ${taken.join(", ")}`);
  }
  // An export has dozens of other columns, of which only the prices may be missed.
  const ignored = source.system ? ignoredColumns.filter((text) => PRICE_WORD.test(foldHeading(text))) : ignoredColumns;
  if (ignored.length > 0) tell(`warning: ignoring the columns ${listed(ignored)}`);
  for (const warning of source.warnings) tell(`warning: ${warning}`);
  const counts = Object.entries(leftOut).map(([reason, rows]) => `${rows.length} ${reason}`);
  if (counts.length > 0) tell(`rows left out: ${counts.join(", ")}`);
}

/** A layout needs both its file and a row that names it. With one alone, it is hard to see why it does not show. */
export function tellOfLayouts(products: Product[], layouts: { name: string }[]): void {
  const named = new Set(products.map(({ layout }) => layout));
  for (const { name } of layouts)
    if (name !== "standard" && !named.has(name)) tell(`warning: no row has ${name} in its layout column`);
  for (const builtIn of [undefined, "regular", "standard"]) named.delete(builtIn);
  if (named.size > 0 && layouts.length === 0) tell("warning: give the file of each layout of your own with --layout");
}

/** Reads a product file, telling of all that is wrong with it. */
export function readCatalogAloud(path: string, options: ReadOptions): Catalog {
  const catalog = readCatalog(path, options);
  tellSource(catalog);
  if (catalog.timeZone)
    tell(
      `dates are in ${catalog.timeZone}${options.timeZone ? "" : ", this computer's zone; --timezone gives another"}`,
    );
  tellRemarks(catalog.warnings, (message) => tell(`warning: ${message}`));
  tellRemarks(catalog.problems, tellFailure);
  return catalog;
}
