// Cells that hold text or a code.
import { MAX_FIELD_LENGTH } from "../../../firmware/repl/read-tag.js";
import { quote, ShelfinkError } from "../../errors.js";
import { isGtin, RUINED, withAllDigits } from "./barcodes.js";

export function oneLine(text: string): string {
  // Most text is plain, and large files have much of it.
  if (!/[^ -~]| {2}/.test(text)) return text.trim();
  return (
    text
      // Text copied from a terminal has its colours.
      .replace(/\p{Cc}\[[\d;]*m/gu, "")
      .normalize("NFC")
      // Persian and the Indic scripts are spelt with the two joiners.
      .replace(/(?![\u200c\u200d])\p{Cf}/gu, "")
      .replace(/[\p{Cc}\s]+/gu, " ")
      .trim()
  );
}

export function parseText(text: string): string {
  const line = oneLine(text);
  if (!line) throw new ShelfinkError("is empty");
  if (line.includes("\ufffd"))
    throw new ShelfinkError(`${quote(line)} has lost a letter to a wrong encoding: type it again`);
  if (line.length > MAX_FIELD_LENGTH) throw new ShelfinkError(`is over ${MAX_FIELD_LENGTH} characters`);
  return line;
}

/** For text that a tag would cut short anyway. It is cut at a space, where there is one. */
export function clipText(text: string, length: number = MAX_FIELD_LENGTH): string | undefined {
  const line = oneLine(text);
  if (line.length <= length) return line || undefined;
  return `${line.slice(0, length - 1).replace(/ \S*$|[\ud800-\udbff]$/, "")}…`;
}

/** A code of digits without what a program that took it for a number has added, as in `10021.0`. */
export function plainCode(text: string): string {
  const digits = /^\d{1,3}([., ]\d{3}){3,}$/.test(oneLine(text)) ? text.replace(/\D/g, "") : "";
  return isGtin(digits) ? digits : text.replace(/^(\d\d+)\.0$/, "$1");
}

/** A SKU is the same however its accents and spaces were typed. */
export function parseSku(text: string): string {
  const sku = withAllDigits(plainCode(oneLine(text)));
  if (sku !== undefined) return sku;
  throw new ShelfinkError(
    `${quote(text)} ${RUINED}, and has lost digits: export it again, or format the column as text`,
  );
}

/** What a QR code holds. With `values`, the text is a template. */
export function parseLink(text: string, values?: Record<string, string | undefined>): string {
  const link = !values
    ? text
    : text.replace(/\{(\w+)\}/g, (place, name: string) => {
        const value = Object.hasOwn(values, name) ? values[name] : undefined;
        if (!value) throw new ShelfinkError(`the row has nothing for ${quote(place)}`);
        return encodeURIComponent(value);
      });
  if (link.length > MAX_FIELD_LENGTH) throw new ShelfinkError(`is over ${MAX_FIELD_LENGTH} characters`);
  return link;
}
