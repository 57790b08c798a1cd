// Cells that hold text or a code.
import { MAX_FIELD_LENGTH } from "../../firmware/label/tag.js";
import { isEan } from "../../firmware/layout/ean.js";
import { quote, ShelfinkError } from "../errors.js";
import { CODE_128_TEXT } from "../tags/codes.js";

function oneLine(text: string): string {
  return (
    text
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
  if (line.length > MAX_FIELD_LENGTH) throw new ShelfinkError(`is over ${MAX_FIELD_LENGTH} characters`);
  return line;
}

/** For text that a tag would cut short anyway. It is cut at a space, where there is one. */
export function clipText(text: string, length: number = MAX_FIELD_LENGTH): string | undefined {
  const line = oneLine(text);
  if (line.length <= length) return line || undefined;
  return `${line.slice(0, length - 1).replace(/ \S*$|[\ud800-\udbff]$/, "")}…`;
}

export function parseBarcode(text: string): string {
  const refuse = (cause: string): never => {
    throw new ShelfinkError(`${quote(text)} ${cause}, so it is left off the tag`);
  };
  // A UPC-A has the same bars as the EAN-13 that starts with a zero.
  const digits = text.replace(/\s/g, "").replace(/^\d{12}$/, "0$&");
  if (/^(\d{8}|\d{13})$/.test(digits)) return isEan(digits) ? digits : refuse("has a wrong check digit");
  // As a Code 128 these would scan, and find nothing at the till.
  if (/^(\d{7}|\d{11})$/.test(digits)) refuse("is one digit short of an EAN-8 or a UPC-A");
  if (/^\d+[.,]\d+(e[+-]?\d+)?$|^\d+e[+-]\d+$/i.test(digits)) refuse("was turned into a number by a spreadsheet");
  if (/^\d{14}$/.test(digits)) {
    const sum = [...digits].reduce((total, digit, index) => total + Number(digit) * (index % 2 ? 1 : 3), 0);
    return sum % 10 === 0 ? digits : refuse("has a wrong check digit");
  }
  if (!/\d/.test(text)) refuse("has no digits");
  return CODE_128_TEXT.test(text) ? text : refuse("is not an EAN, a UPC, or up to 40 ASCII characters for a Code 128");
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
