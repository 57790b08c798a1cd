// The rows of an export that are not products for a shelf.
import type { Choice } from "../columns/choose.js";
import { foldHeading } from "../columns/headings.js";
import { isGtin } from "../values/barcodes.js";
import { isNo, isYes, type Row } from "./rows.js";

/** Why a row that is not wrong gives no tag. */
export type Reason =
  "parent" | "draft" | "archived" | "not for sale" | "priced at the till" | "continuation" | "totals";

/** Tested on folded text, like the next. */
const STATUSES: [RegExp, Reason][] = [
  [/^(draft|pending|auto draft|entwurf|brouillon|borrador)$/, "draft"],
  [/^(archived|trash|deleted|archiviert|geloscht|archivee?|archivado)$/, "archived"],
  [/^(inactive|disabled|discontinued|private|inaktiv|inactif|inactivo)$/, "not for sale"],
];
const TOTALS = /^((grand |sub ?)?totals?|sum|summe|gesamt|gesamtsumme|somme|total general|totales|suma)$/;

function reasonInStatus({ cells }: Row, { system }: Choice): Reason | undefined {
  if (isYes(cells.archived)) return "archived";
  if (system?.name === "WooCommerce" && /^([-−]1|2)(\.0)?$/.test(cells.active)) return "draft";
  if (isNo(cells.active) || isNo(cells.sellable)) return "not for sale";
  const status = cells.status && foldHeading(cells.status);
  return status ? STATUSES.find(([words]) => words.test(status))?.[1] : undefined;
}

export function reasonFor(row: Row, parent: Row | undefined, choice: Choice): Reason | undefined {
  const { system } = choice;
  const { sku, name, price, barcode, type, component } = row.cells;
  const isPriced = !!price || !!row.faults?.price;
  if (/\b(variable|grouped)\b/i.test(type)) return "parent";
  // Further pictures, tags or parts of the product above.
  if (system && !isPriced && (component || !(sku || name || barcode || (parent && row.options?.some(Boolean)))))
    return "continuation";
  // A product's first row may be only a sibling, which has no say in a variant with a status of its own.
  const isUnderParent = parent && (row.cells.parent || !(row.cells.status || row.cells.active || row.cells.archived));
  const reason = reasonInStatus(row, choice) ?? (isUnderParent ? reasonInStatus(parent, choice) : undefined);
  if (reason) return reason;
  if (row.isUnavailable) return "not for sale";
  if (system?.hasOpenPrices && !row.faults?.price && /^(variable|variabel)?$/i.test(price)) return "priced at the till";
  return undefined;
}

/** There are products named "Total" too, but they have a SKU, or a barcode in a file with no SKUs. */
export function isTotals({ cells: { sku, name, handle, id, barcode } }: Row, { fields }: Choice): boolean {
  const [label, ...others] = [sku, name, handle].filter(Boolean);
  const isProduct = others.length > 0 || (name && !fields.sku && isGtin(barcode));
  return !isProduct && TOTALS.test(foldHeading(label ?? id));
}
