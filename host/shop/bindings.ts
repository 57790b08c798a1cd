import { parseSku } from "../catalog/values/cells.js";
import { openSheets } from "../catalog/formats/open.js";
import { textOf, type Sheet } from "../catalog/formats/sheet.js";
import { messageOf, quote, ShelfinkError } from "../errors.js";
import { readUserFile } from "../files.js";
import { labelFinder } from "./names.js";
import type { LabelRecord } from "./records.js";
import type { Shop } from "./shop.js";

const MAX_FILE_BYTES = 8 * 1024 * 1024;
const LONGEST_SKU = 200;
const COLUMNS = ["label", "sku"];
const LAST_HEADER_ROW = 20;

export interface Binding {
  /** Its id or its name. */
  label: string;
  /** With none, it is unbound. */
  sku?: string;
  row?: number;
}

/** Gives nothing if the sheet lacks the header. */
function bindingsIn(sheet: Sheet): Binding[] | undefined {
  const bindings: Binding[] = [];
  let header: string[] | undefined;
  sheet.read(({ number: row, cells, fault }) => {
    const texts = Array.from(cells, textOf);
    if (!header) {
      const names = texts.map((text) => text.toLowerCase());
      if (COLUMNS.every((column) => names.includes(column))) header = names;
      const twice = COLUMNS.find((column) => header?.indexOf(column) !== header?.lastIndexOf(column));
      if (twice) throw new ShelfinkError(`row ${row}: it has two columns named ${twice}; keep one`);
      return Boolean(header) || row < LAST_HEADER_ROW;
    }
    const [label, sku] = COLUMNS.map((column) => cells[header!.indexOf(column)]);
    const faults = [label, sku].map((cell) => typeof cell === "object" && ("fault" in cell ? cell.fault : cell.noCode));
    const hasSlipped = sheet.delimiter && texts.slice(header.length).some(Boolean);
    const cause = fault || faults.find(Boolean) || (hasSlipped && "it has more cells than the header");
    if (cause) throw new ShelfinkError(`row ${row}: ${cause}`);
    if (texts.some(Boolean)) bindings.push({ label: textOf(label), sku: textOf(sku), row });
    return true;
  });
  return header && bindings;
}

/** Reads a file with the columns `label` and `sku`, in any of the formats of a product file. */
export function readBindings(path: string, warn: (message: string) => void): Binding[] {
  const bytes = readUserFile(path, MAX_FILE_BYTES, "a file with the columns label and sku");
  try {
    const { sheets, warning } = openSheets(bytes, {});
    if (warning) warn(`${path} is not UTF-8: check the accents in what is bound`);
    for (const sheet of sheets.filter(({ isHidden }) => !isHidden)) {
      const bindings = bindingsIn(sheet);
      if (bindings?.length) return bindings;
    }
    throw new ShelfinkError("it needs a header with the columns label and sku, and rows below that");
  } catch (error) {
    throw error instanceof ShelfinkError ? new ShelfinkError(`cannot read ${path}: ${error.message}`) : error;
  }
}

/** Makes all of the bindings or, if one is wrong, none. Gives their labels. */
export function bind(shop: Shop, bindings: Binding[]): Promise<LabelRecord[]> {
  return shop.update((labels) => {
    const find = labelFinder(labels);
    const bound = new Set<LabelRecord>();
    for (const binding of bindings) {
      try {
        const label = find(binding.label);
        const sku = binding.sku && parseSku(binding.sku);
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
