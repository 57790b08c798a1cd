import { quote } from "../../errors.js";
import type { Column } from "../columns/fields.js";

export interface Remark {
  row: number;
  column: Column | null;
  /** What the file calls the column, if that is something else. */
  heading?: string;
  message: string;
}

/** What is learnt of a file beside its products. */
export interface Findings {
  /** Something is wrong in the file. Its row is left out, or at least the barcode. */
  problems: Remark[];
  /** The tag is right, but shows less than the row holds. */
  warnings: Remark[];
  /** The SKUs that a bad row has, or may have. None of them is in `products`. */
  withheld: string[];
  /** The zone in which the dates were read. None if the file has no dates. */
  timeZone?: string;
}

export function describeRemark({ row, column, heading, message }: Remark): string {
  return `row ${row}${column ? `, ${column}` : ""}${heading ? ` (${quote(heading)})` : ""}: ${message}`;
}
