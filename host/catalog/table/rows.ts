// From a record to the cells of the columns that were chosen.
import { quote } from "../../errors.js";
import type { Choice } from "../columns/choose.js";
import { COLUMNS, EXPORT_FIELDS, isMoney, type Column, type Field, type MoneyColumn } from "../columns/fields.js";
import type { Heading } from "../columns/headings.js";
import { isEmpty, textOf, type Cell, type FileRecord } from "../formats/sheet.js";
import type { Header } from "./header.js";
import { findSlip } from "./slips.js";

export interface Row {
  /** As a spreadsheet numbers it, from 1. */
  number: number;
  /** Trimmed, and empty where the file has no such column. */
  cells: Record<Field, string>;
  /** The amounts that the file stores as numbers, with the sign or the unit that their format adds. */
  numbers?: Partial<Record<MoneyColumn, { digits: string; affix?: string }>>;
  /** Why a cell cannot be used. */
  faults?: Partial<Record<Field, string>>;
  /** What names a variant, in an export. */
  options?: string[];
  /** No store that counts sells it. */
  isUnavailable?: boolean;
  /** Set where the cells may have slipped into the wrong columns. */
  damage?: string;
  /** With damage: each cell that may have been meant for a column. */
  candidates?: (column: Column) => string[];
}

const NO_CELLS = Object.fromEntries([...COLUMNS, ...EXPORT_FIELDS].map((field) => [field, ""])) as Row["cells"];
const SPREADSHEET_ERROR =
  /^#(N\/A|NV|REF!|BEZUG!|VALUE!|WERT!|VALEUR!|¡VALOR!|¡REF!|NAME\?|NOM\?|DIV\/0!|NUM!|NULL!|#{3,})$/;

export const isYes = (text: string): boolean =>
  /^(y|yes|true|1([.,]0+)?|x|j|ja|wahr|o|oui|vrai|s|s[ií]|verdadero)$/i.test(text);
export const isNo = (text: string): boolean => /^(n|no|false|0([.,]0+)?|nein|falsch|non|faux|falso)$/i.test(text);

/** Takes off what exports add to keep a spreadsheet from reading text as a number or a formula. */
function unguarded(text: string, field: Field): string {
  if (text.startsWith('="')) return text.replace(/^="([^"]*)"$/, "$1");
  if (!text.startsWith("'")) return text;
  const isCode = field === "sku" || field === "barcode" || field === "parent" || isMoney(field);
  return (isCode ? /^'[-=+@\d]/ : /^'[-=+@]/).test(text) ? text.slice(1) : text;
}

function faultOf(cell: Cell, field: Field): string | undefined {
  if (typeof cell === "string")
    return SPREADSHEET_ERROR.test(cell) ? "is a spreadsheet's error: mend its cell" : undefined;
  if ("fault" in cell) return cell.fault;
  return isMoney(field) ? cell.noAmount : field === "sku" || field === "barcode" ? cell.noCode : undefined;
}

function put(row: Row, field: Field, cell: Cell | undefined): void {
  if (isEmpty(cell)) return;
  const text = (row.cells[field] = unguarded(textOf(cell), field));
  const fault = faultOf(typeof cell === "string" ? text : cell!, field);
  if (fault) (row.faults ??= {})[field] = text ? `${quote(text)} ${fault}` : fault;
  else if (isMoney(field) && typeof cell === "object" && "digits" in cell) (row.numbers ??= {})[field] = cell;
}

/** Stores are in no doubt where all that sell a product ask the same. A store with no price has the default. */
function putStorePrice(row: Row, cells: FileRecord["cells"], { stores, fields }: Choice): void {
  const selling = stores.filter(({ sells }) => !sells || !isNo(textOf(cells[sells.place])));
  row.isUnavailable = selling.length === 0;
  const [first, ...others] = (row.isUnavailable ? stores : selling).map(({ name, price }) => {
    const heading = isEmpty(cells[price.place]) ? (fields.price?.[0] ?? price) : price;
    return { name, heading, text: textOf(cells[heading.place]) };
  });
  put(row, "price", cells[first.heading.place]);
  const plain = (text: string): string => text.replace(/^(\d+)[.,]0{1,2}$|^(\d+[.,]\d)0$/, "$1$2");
  const rival = others.find(({ text }) => plain(text) !== plain(first.text));
  if (!rival) return;
  const prices = [first, rival].map(({ heading, text }) => `${quote(text)} in ${quote(heading.text)}`).join(" and ");
  const remedy = `choose with --store ${quote(rival.name)} or --map price=${quote(rival.heading.text)}`;
  (row.faults ??= {}).price = `differs between stores, ${prices}: ${remedy}`;
}

export function createRowReader(header: Header): (record: FileRecord) => Row {
  const { choice, sheet } = header;
  const chosen = Object.entries(choice.fields) as [Field, Heading[]][];
  const plain = chosen.filter(([field]) => field !== "price" || choice.stores.length === 0);
  return ({ number, cells, fault }) => {
    // Empty cells are inherited, and so take no memory.
    const row: Row = { number, cells: Object.create(NO_CELLS), damage: fault };
    const slip = sheet.delimiter ? findSlip(cells as string[], header) : undefined;
    if (slip) {
      const candidates = (column: Column): string[] =>
        (choice.fields[column] ?? [])
          .flatMap(({ place }) => slip.candidates(place))
          .map((cell) => unguarded(textOf(cell), column))
          .filter(Boolean);
      return Object.assign(row, { damage: slip.message, candidates });
    }
    for (const [field, headings] of plain)
      put(row, field, cells[(headings.find(({ place }) => !isEmpty(cells[place])) ?? headings[0]).place]);
    if (choice.stores.length > 0) putStorePrice(row, cells, choice);
    if (choice.options.length > 0) row.options = choice.options.map(({ place }) => textOf(cells[place]));
    return row;
  };
}
