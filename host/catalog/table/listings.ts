// Makes each row of an export stand alone: a variant's leans on its parent's, and a quantity on other columns.
import { quote } from "../../errors.js";
import type { Choice } from "../columns/choose.js";
import { foldHeading } from "../columns/headings.js";
import { isGtin } from "../values/barcodes.js";
import { plainCode } from "../values/cells.js";
import { isTotals, reasonFor, type Reason } from "./left-out.js";
import { isNo, isYes, type Row } from "./rows.js";

export interface Listings {
  /** With their full names, their SKUs and their quantities. */
  rows: Row[];
  leftOut: { row: Row; reason: Reason }[];
}

/** What systems call the one variant of a product that has none. */
const NO_VARIANT = /^(default title|default|regular|normal)$/i;
const LOOSE_UNIT = /^(kg|kgs|kilos?|kilogramm?e?s?|lbs?|pounds?|100 ?g)$/i;
const PIECE = /^(|units?|each|ea|items?|per item|pcs?|pieces?|einheit(en)?|stück|unités?|unidad(es)?)(\(.*\))?$/i;

/** Finds the row that has the name, the brand and the status of a variant's product. */
function createParentFinder(rows: Row[]): (row: Row) => Row | undefined {
  const parents = new Map<string, Row>();
  const keyOf = (text: string): string => text.normalize("NFKC").toLowerCase();
  for (const row of rows.toReversed()) {
    const { handle, name, type, sku, id } = row.cells;
    if (handle && name) parents.set(keyOf(handle), row);
    if (/variable/i.test(type)) for (const key of [sku, `id:${plainCode(id)}`]) parents.set(keyOf(key), row);
  }
  return ({ cells }) => (cells.handle || cells.parent ? parents.get(keyOf(cells.handle || cells.parent)) : undefined);
}

/** A row that may be a draft, or may be sold by weight, is not shown as if it were neither. */
function requireYesOrNo(row: Row, parent: Row | undefined, { fields }: Choice): void {
  for (const field of ["active", "archived", "sellable", "sold_by_weight"] as const) {
    const text = [row.cells[field], parent?.cells[field]].find((own) => own && !isYes(own) && !isNo(own));
    if (text) (row.faults ??= {})[field] ??= `${quote(text)} in ${quote(fields[field]![0].text)} is neither yes nor no`;
  }
}

/** Adds what tells a variant from its siblings, unless the name ends with it already. */
function fullName(name: string, variants: string[]): string {
  if (variants.length === 0) return name;
  const own = name
    .toLowerCase()
    .split(/ [-–/] |, /)
    .slice(1);
  const missing = variants.filter((text) => !own.includes(text.toLowerCase()) && text !== name);
  return name && missing.length > 0 ? `${name} - ${missing.join(" / ")}` : name;
}

function variantsOf({ cells, options = [] }: Row, { system }: Choice): string[] {
  // A simple product's attributes in WooCommerce describe it, and Odoo writes `Size: L`.
  const chosen = cells.type && !/variation/i.test(cells.type) ? [] : options;
  const values = system?.name === "Odoo" ? chosen.flatMap((text) => text.split(/,(?=[^,]*:)/)) : chosen;
  const bare = values.map((text) => (system?.name === "Odoo" ? text.replace(/^[^:]*: */, "") : text));
  const variants = [cells.variant, ...bare].filter(Boolean);
  // "Regular" beside "Large" is a size, but the name alone serves for it.
  return variants.length === 1 && NO_VARIANT.test(foldHeading(variants[0])) ? [] : variants;
}

/** Says in `quantity` what the price buys, from the other columns that may tell. */
function completeQuantity(row: Row, choice: Choice, weightUnit: (row: Row) => string): void {
  const { cells } = row;
  // Square adds the precision, as in `lb (0.01)`.
  const unit = choice.system?.name === "Square" ? cells.unit.replace(/\s*[(:,].*/, "") : cells.unit;
  const isCount = /^[\d.,]+$/.test(cells.quantity);
  if (cells.base_unit) cells.unit_price_per = `${cells.unit_price_per.replace(/[.,]0{1,2}$/, "")} ${cells.base_unit}`;
  if (choice.pricedPer) {
    cells.quantity = `/${choice.pricedPer}`;
  } else if (isYes(cells.sold_by_weight)) {
    if (!cells.quantity || (isCount && !choice.isQuantityPackSize)) cells.quantity = `/${unit || weightUnit(row)}`;
    else if (LOOSE_UNIT.test(cells.quantity.replace(/^1 ?(?=\D)/, ""))) cells.quantity = `/${cells.quantity}`;
    else if (!/^(\/|per\b)/i.test(cells.quantity))
      (row.faults ??= {}).quantity =
        `${quote(cells.quantity)} is a size, and the row is sold by weight: say what the price buys, such as "/kg"`;
  } else if (isCount && unit && choice.isQuantityPackSize) {
    cells.quantity = `${cells.quantity.replace(/[.,]0{1,2}$|([.,]\d)0$/, "$1")} ${unit}`;
  } else if (isCount && LOOSE_UNIT.test(unit)) {
    const heading = quote(choice.fields.quantity![0].text);
    const remedy = `give --map quantity=${heading} if it is the pack, or --map quantity= if the price is per ${unit}`;
    (row.faults ??= {}).quantity = `${quote(cells.quantity)} ${unit} may be the pack or the stock: ${remedy}`;
  } else if (!cells.quantity && !choice.fields.base_unit) {
    // A till's unit is always what the price buys. In a plain list it may be "box", or that of a size in the name.
    const isSellingUnit = choice.system ? !PIECE.test(unit) : LOOSE_UNIT.test(unit);
    if (isSellingUnit) cells.quantity = `/${unit.replace(/^per\s+/i, "")}`;
  }
}

function complete(row: Row, parent: Row | undefined, choice: Choice): void {
  const { cells } = row;
  const variants = variantsOf(row, choice);
  if (parent && parent !== row) {
    for (const field of ["brand", "description", "sold_by_weight"] as const)
      cells[field] ||= parent.faults?.[field] ? "" : parent.cells[field];
    if (!cells.name && parent.faults?.name) (row.faults ??= {}).name = parent.faults.name;
  }
  if (choice.system?.name === "Odoo") {
    for (const field of ["sku", "barcode", "description"] as const) cells[field] = cells[field].replace(/^false$/i, "");
  }
  if (choice.system?.name === "WooCommerce") cells.name = cells.name.replaceAll("&amp;", "&");
  const code = choice.isSkuBarcode ? plainCode(cells.sku) : "";
  if (code.length > 8 && isGtin(code)) cells.barcode = code;
  // Unlike a row's number, these stay the same from one export to the next.
  cells.id = cells.id ? `id-${plainCode(cells.id)}` : cells.handle && [cells.handle, ...variants].join("-");
  cells.variant = fullName(cells.name || (parent?.cells.name ?? ""), variants);
}

/** Sorts a file's rows, and completes them in place. `weightUnit` is asked where a row is sold by an unnamed weight. */
export function listingsOf(all: Row[], choice: Choice, weightUnit: (row: Row) => string): Listings {
  const parentOf = createParentFinder(all);
  const listings: Listings = { rows: [], leftOut: [] };
  for (const row of all) {
    const parent = parentOf(row);
    const isLast = all.length > 1 && row === all.at(-1);
    const reason = row.damage ? undefined : isLast && isTotals(row, choice) ? "totals" : reasonFor(row, parent, choice);
    if (reason) listings.leftOut.push({ row, reason });
    else listings.rows.push(row);
    complete(row, parent, choice);
    if (reason) continue;
    requireYesOrNo(row, parent, choice);
    completeQuantity(row, choice, weightUnit);
  }
  // Only now, since variants take their parent's plain name.
  for (const { cells } of all) cells.name = cells.variant;
  return listings;
}
