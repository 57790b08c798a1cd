import { ShelfinkError } from "../../errors.js";
import { csvSheets } from "./csv.js";
import { toUtf8, type EncodingOptions } from "./encoding.js";
import { jsonSheet, looksLikeJson } from "./json.js";
import type { Sheet } from "./sheet.js";
import { xlsxSheets } from "./xlsx.js";

const [ZIP_START, OLD_OFFICE_START] = [/^504b0(304|506)/, /^d0cf11e0/];

/** The format is told by the content, since files are often misnamed. */
export function openSheets(bytes: Buffer, options: EncodingOptions, warnings: string[]): Sheet[] {
  const start = bytes.toString("hex", 0, 4);
  if (ZIP_START.test(start)) return xlsxSheets(bytes);
  if (OLD_OFFICE_START.test(start))
    throw new ShelfinkError("it is an old XLS workbook, or has a password; save it as CSV, or as XLSX with none");
  const { utf8, warning } = toUtf8(bytes, options);
  if (warning) warnings.push(warning);
  return looksLikeJson(utf8) ? [jsonSheet(utf8.toString(), warnings)] : csvSheets(utf8);
}
