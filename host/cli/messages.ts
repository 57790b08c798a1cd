import { describeRemark, readCatalog, type Catalog, type ReadOptions } from "../catalog/catalog.js";
import { quote } from "../errors.js";

/** Writes one line to standard error. Control characters from users' files must not reach the terminal. */
export function tell(message: string): void {
  console.error(`shelfink: ${message.replace(/[\p{Cc}\u2028\u2029]+/gu, " ")}`);
}

/** Tells of a failure that does not stop the rest of the work. */
export function tellFailure(message: string): void {
  tell(message);
  process.exitCode = 1;
}

/** Reads a product file, telling of all that is wrong with it. */
export function readCatalogAloud(path: string, options: ReadOptions): Catalog {
  const catalog = readCatalog(path, options);
  if (catalog.timeZone)
    tell(
      `dates are in ${catalog.timeZone}${options.timeZone ? "" : ", this computer's zone; --timezone gives another"}`,
    );
  if (catalog.ignoredColumns.length > 0)
    tell(`warning: ignoring the columns ${catalog.ignoredColumns.map(quote).join(", ")}`);
  for (const warning of catalog.warnings) tell(`warning: ${describeRemark(warning)}`);
  for (const problem of catalog.problems) tellFailure(describeRemark(problem));
  return catalog;
}
