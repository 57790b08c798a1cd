import { parse } from "csv-parse/sync";
import { messageOf, quote, ShelfinkError } from "../errors.js";
import { decodeText, readUserFile } from "../files.js";
import { labelFinder } from "./names.js";
import type { LabelRecord } from "./records.js";
import type { Shop } from "./shop.js";

const MAX_FILE_BYTES = 8 * 1024 * 1024;
const LONGEST_SKU = 200;

export interface Binding {
  /** Its id or its name. */
  label: string;
  /** With none, it is unbound. */
  sku?: string;
  row?: number;
}

/** Reads a CSV or TSV file with the columns `label` and `sku`. */
export function readBindings(path: string): Binding[] {
  const text = decodeText(readUserFile(path, MAX_FILE_BYTES, "a CSV file with the columns label and sku"), path);
  const lines = text.split(/\r\n|\r|\n/);
  const start = lines.findIndex((line) => /\blabel\b/i.test(line) && /\bsku\b/i.test(line) && /[,;\t|]/.test(line));
  const lacksColumns = new ShelfinkError(`${path} needs a header with the columns label and sku`);
  if (start < 0) throw lacksColumns;
  let rows: string[][];
  try {
    const delimiter = /[,;\t|]/.exec(lines[start])![0];
    rows = parse(lines.slice(start).join("\n"), { delimiter, trim: true, relax_column_count: true });
  } catch (error) {
    throw new ShelfinkError(`cannot read ${path}: ${messageOf(error)}`);
  }
  const header = rows[0].map((name) => name.trim().toLowerCase());
  const columns = ["label", "sku"].map((name) => header.indexOf(name));
  if (columns.includes(-1)) throw lacksColumns;
  return rows.flatMap((cells, index) => {
    const row = start + index + 1;
    if (index === 0 || !cells.join("").trim()) return [];
    if (cells.slice(header.length).some(Boolean))
      throw new ShelfinkError(`row ${row}: it has more cells than the header: put quotes around a cell with a comma`);
    const [label, sku] = columns.map((column) => cells[column] ?? "");
    return { label, sku, row };
  });
}

/** Makes all of the bindings or, if one is wrong, none. Gives their labels. */
export function bind(shop: Shop, bindings: Binding[]): Promise<LabelRecord[]> {
  return shop.update((labels) => {
    const find = labelFinder(labels);
    const bound = new Set<LabelRecord>();
    for (const binding of bindings) {
      try {
        const label = find(binding.label);
        const sku = binding.sku?.trim();
        if (sku === "") throw new ShelfinkError("the SKU is empty; shelfink unbind takes a product off a label");
        if (sku && sku.length > LONGEST_SKU) throw new ShelfinkError(`the SKU is over ${LONGEST_SKU} characters`);
        if (bound.has(label) && label.sku !== sku) throw new ShelfinkError(`${quote(binding.label)} has two SKUs`);
        label.sku = sku;
        bound.add(label);
      } catch (error) {
        throw binding.row ? new ShelfinkError(`row ${binding.row}: ${messageOf(error)}; nothing was bound`) : error;
      }
    }
    return [...bound];
  });
}

/** Takes labels off the list, and gives them. */
export function forget(shop: Shop, names: string[]): Promise<LabelRecord[]> {
  return shop.update((labels) => {
    const forgotten = [...new Set(names.map(labelFinder(labels)))];
    for (const label of forgotten) labels.splice(labels.indexOf(label), 1);
    return forgotten;
  });
}
