import { createRequire } from "node:module";
import { encode } from "uqr";
import type { Attachment } from "../../firmware/api.js";
import { ATTACHMENT_FORMAT_VERSION } from "../../firmware/tag/attachment.js";
import { CODE_128_TEXT } from "../catalog/values/barcodes.js";
import { quote, ShelfinkError } from "../errors.js";
import { packBits } from "../fonts/bitmap-font.js";

/** Given an object in place of a canvas, the library writes its modules there as 1s and 0s. */
const encodeBarcode: (target: { encodings?: { data: string }[] }, text: string, options: { format: string }) => void =
  createRequire(import.meta.url)("jsbarcode");

/** A label makes the bars of an EAN or a UPC itself. Anything else is a Code 128. */
export function attachBarcode(text: string): string | Attachment {
  if (/^(\d{8}|\d{12,13})$/.test(text)) return text;
  if (!CODE_128_TEXT.test(text)) throw new ShelfinkError(`barcode ${quote(text)} must be up to 40 ASCII characters`);
  const target: { encodings?: { data: string }[] } = {};
  encodeBarcode(target, text, { format: "CODE128" });
  const runs = target.encodings![0].data.match(/1+|0+/g)!.map((run) => run.length);
  return [ATTACHMENT_FORMAT_VERSION, text, runs.join("")];
}

export function attachQr(text: string, errorCorrection: "M" | "L"): Attachment {
  const { size, data } = encode(text, { ecc: errorCorrection, border: 0 });
  // Like every bitmap glyph, it starts with a blank column.
  const columns = Array.from({ length: size + 1 }, (_, x) => data.map((row) => row[x - 1] ?? false));
  return [ATTACHMENT_FORMAT_VERSION, size, Buffer.from(packBits(columns.flat())).toString("latin1")];
}
