// Which of a file's columns is taken for what.
import { quote, UsageError } from "../../errors.js";
import { currencyIn } from "../values/money.js";
import { COLUMNS, EXPORT_FIELDS, isColumn, isMoney, type Column, type Field } from "./fields.js";
import { CODES, COMMON_HEADINGS, COST, foldHeading, keyOf, keysIn, MINOR_UNITS } from "./headings.js";
import { DATE_WORD, DEFAULT_PRICES, OTHER_PRICES, PACK_SIZES, PRICE_WORD, SALE_WORD } from "./headings.js";
import type { Heading } from "./headings.js";
import { chooseStores, type Store } from "./stores.js";
import { SYSTEMS, type System } from "./systems.js";

/** The file's heading for each of shelfink's columns. An empty one leaves the column unused. */
export type ColumnMap = Partial<Record<Column, string>>;

export interface Choice {
  system?: System;
  /** Only a barcode has several, of which a row's first that is filled counts. */
  fields: Partial<Record<Field, Heading[]>>;
  /** Their values name a variant. */
  options: Heading[];
  /** Those whose prices count. */
  stores: Store[];
  /** Why the file cannot be read until the user chooses. */
  doubt?: string;
  isQuantityPackSize: boolean;
  isSkuBarcode: boolean;
  /** What the heading says that the price buys, as in `Price per kg`. */
  pricedPer?: string;
}

const SIGN_AT_END =
  /^(.+?)[\s_]*(?:\b(?:in|en) )?(?:[([]\s*(?:in |en )?([^()[\]]{1,4})[)\]]|(\p{Sc}|(?<=[\s_])\p{L}{3,4}))$/u;
const PRICED_PER = /(?:\b(?:per|pro|je|par|au|por)\s|\/)\s*((?:100 ?)?(?:kg|g|lb|oz|l|ml))\b/i;

function headingOf(cell: string, place: number, all: string[]): Heading {
  const text = cell.replace(/\s+/g, " ");
  const [, rest, inBrackets, bare] = SIGN_AT_END.exec(text.slice(0, 100)) ?? [];
  const sign = inBrackets ?? bare;
  const isSign = sign && (/\p{Sc}/u.test(sign) || currencyIn(sign));
  // `Price Top` beside `Enabled Top` is that of a store, and not in Tongan money.
  const isStore = (): boolean => all.some((other) => keyOf(other) === keyOf(`enabled ${sign}`));
  const isSigned = isSign && PRICE_WORD.test(foldHeading(rest)) && !isStore();
  return isSigned ? { place, text, key: keyOf(rest), sign } : { place, text, key: keyOf(text) };
}

export function headingsOf(cells: string[]): Heading[] {
  return cells.map(headingOf);
}

/** Reads `price=My column`. */
export function parseMapping(text: string): [Column, string] {
  const [, name = "", heading] = /^([^=]*)=([^]*)$/.exec(text) ?? [];
  const column = COLUMNS.find((own) => keyOf(own) === keyOf(name));
  if (!column)
    throw new UsageError(`Give one of ${COLUMNS.join(", ")}, then = and a heading, such as price="Our price".`);
  return [column, heading.trim().replace(/^"(.*)"$/, "$1")];
}

function withKeys(headings: Heading[], list: string | undefined): Heading[] {
  return keysIn(list).flatMap((wanted) => headings.filter(({ key }) => key === wanted));
}

/** The headings that `--map` names. Where one is absent, the list is empty. */
function mappedHeadings(headings: Heading[], wanted: string): Heading[] {
  const exact = headings.filter(({ text }) => text === wanted);
  return exact.length > 0 ? exact : headings.filter(({ text }) => keyOf(text) && keyOf(text) === keyOf(wanted));
}

function doubtOf(field: Field, [first, second]: Heading[], isRanked: boolean): string | undefined {
  if (!first) return undefined;
  if (COST.test(foldHeading(first.text)))
    return `${quote(first.text)} is a cost, which never goes on a tag; if it is what customers pay, rename it`;
  if (isMoney(field) && MINOR_UNITS.test(foldHeading(first.text)))
    return `${quote(first.text)} is in minor units; give a column with prices such as 1.99`;
  if (!second || !isColumn(field)) return undefined;
  if (keyOf(first.text) === keyOf(second.text))
    return `it has two columns named ${quote(first.text.toLowerCase())}; keep one`;
  if (!isMoney(field) || (isRanked && first.key !== second.key)) return undefined;
  return `both ${quote(first.text)} and ${quote(second.text)} may be the ${field}; choose with --map ${field}=${quote(first.text)}`;
}

/** A sale whose dates were missed would show for ever. */
function doubtOfSaleDates(free: Heading[]): string | undefined {
  const found = free.find(({ text }) => [SALE_WORD, DATE_WORD].every((words) => words.test(foldHeading(text))));
  const remedy =
    "name its dates with --map sale_starts=… and --map sale_ends=…, with nothing after = for one that it lacks";
  return found && `${quote(found.text)} may say when the sale price holds; ${remedy}`;
}

/** The number of a column such as `Option2 Value` or `variant_option_two_value`. */
function rankOf({ text }: Heading): number {
  return Number(
    /\d+/.exec(text) ?? ["one", "two", "three", "four"].findIndex((word) => foldHeading(text).includes(word)),
  );
}

/** A list price or a unit price is the price only if no other column may be. */
function lastResort(free: Heading[]): Heading[] {
  const known = withKeys(free, OTHER_PRICES);
  const mayBePrice = (folded: string): boolean => PRICE_WORD.test(folded) && !COST.test(folded);
  return free.some((heading) => !known.includes(heading) && mayBePrice(foldHeading(heading.text))) ? [] : known;
}

/** Never throws, since any row may be tried as the header. */
export function chooseColumns(headings: Heading[], map: ColumnMap, store: string | undefined): Choice {
  const system = SYSTEMS.find(({ marks }) => marks.every((list) => withKeys(headings, list).length > 0));
  const fields: Choice["fields"] = {};
  let doubt: string | undefined;
  let free = headings;
  const take = (field: Field, found: Heading[]): void => {
    if (found.length === 0) return;
    doubt ??= doubtOf(field, found, system?.headings[field] !== undefined);
    fields[field] = field === "barcode" ? found : found.slice(0, 1);
    free = free.filter((heading) => !fields[field]!.includes(heading));
  };
  const isOpen = (field: Field): boolean => !fields[field] && !(field in map);

  for (const column of COLUMNS) if (map[column]) take(column, mappedHeadings(headings, map[column]));
  for (const field of [...COLUMNS, ...EXPORT_FIELDS].filter(isOpen))
    take(field, withKeys(free, system?.headings[field] ?? COMMON_HEADINGS[field]));
  if (isOpen("name") && !map.description && fields.description) {
    fields.name = fields.description;
    delete fields.description;
  }

  const stores = chooseStores(headings, system, map.price ? fields.price?.[0] : undefined, store);
  if (isOpen("price")) take("price", stores.chosen.length > 0 ? withKeys(free, DEFAULT_PRICES) : lastResort(free));
  // Some lists call the one price that they have the sale price, as against the cost.
  const isUndated = !fields.sale_starts && !fields.sale_ends;
  if (isOpen("price") && stores.chosen.length === 0 && isUndated && !map.sale_price && fields.sale_price) {
    fields.price = fields.sale_price;
    delete fields.sale_price;
  }
  if (fields.sale_price && (isOpen("sale_starts") || isOpen("sale_ends"))) doubt ??= doubtOfSaleDates(free);
  const isUnder = (field: Field, list: string): boolean => withKeys(fields[field] ?? [], list).length > 0;
  return {
    system,
    fields,
    options: free.filter(({ text }) => system?.options?.test(foldHeading(text))).sort((a, b) => rankOf(a) - rankOf(b)),
    stores: stores.chosen,
    doubt: doubt ?? stores.doubt,
    isQuantityPackSize: !!map.quantity || isUnder("quantity", PACK_SIZES),
    isSkuBarcode: isOpen("barcode") && (!!system?.keepsBarcodesAsSkus || isUnder("sku", CODES)),
    pricedPer: PRICED_PER.exec(fields.price?.[0].text ?? "")?.[1],
  };
}

/** The required columns, and those of the map, that were not found. */
export function missingColumns({ fields, stores }: Choice, map: ColumnMap): Column[] {
  return COLUMNS.filter((column) => {
    if (fields[column]) return false;
    return !!map[column] || column === "name" || (column === "price" && stores.length === 0);
  });
}
