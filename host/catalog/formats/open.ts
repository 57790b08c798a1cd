import { ShelfinkError } from "../../errors.js";
import { csvSheets } from "./csv.js";
import { toUtf8, type EncodingOptions } from "./encoding.js";
import { looksLikeJson, readJson } from "./json.js";
import type { Sheet } from "./sheet.js";
import { xlsxSheets } from "./xlsx.js";

const [ZIP_START, OLD_OFFICE_START] = [/^504b0(304|506)/, /^d0cf11e0/];

export interface OpenFile {
  sheets: Sheet[];
  /** Set where the encoding is a guess. */
  warning?: string;
  /** In JSON, those beside the list that is read. */
  ignoredLists: string[];
}

/** The format is told by the content, since files are often misnamed. */
export function openSheets(bytes: Buffer, options: EncodingOptions): OpenFile {
  const start = bytes.toString("hex", 0, 4);
  if (ZIP_START.test(start)) return { sheets: xlsxSheets(bytes), ignoredLists: [] };
  if (OLD_OFFICE_START.test(start))
    throw new ShelfinkError("it is an old XLS workbook, or has a password; save it as CSV, or as XLSX with none");
  const { utf8, warning } = toUtf8(bytes, options);
  if (!looksLikeJson(utf8)) return { sheets: csvSheets(utf8), warning, ignoredLists: [] };
  const { sheet, ignoredLists } = readJson(utf8.toString());
  return { sheets: [sheet], warning, ignoredLists };
}
