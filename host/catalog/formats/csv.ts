import { CsvError, parse } from "csv-parse/sync";
import { ShelfinkError } from "../../errors.js";
import { pastLimit, type Sheet, type Visitor } from "./sheet.js";

const DELIMITERS = [",", ";", "\t", "|"];
/** Empty lines and those inside cells count too. */
const MAX_LINES = 2_000_000;
const MAX_LINE_BYTES = 1_000_000;
const [LINE_FEED, RETURN] = [10, 13];
/** Thrown through the parser, which has no other way to stop. */
const STOP = new Error("stopped");

/** The parser would build a line's cells before they could be counted. */
function requireWithinLimits(bytes: Buffer): void {
  let [lines, lineStart] = [0, 0];
  for (let offset = 0; offset < bytes.length; offset++) {
    if (bytes[offset] === LINE_FEED || (bytes[offset] === RETURN && bytes[offset + 1] !== LINE_FEED)) {
      lineStart = offset;
      if (++lines > MAX_LINES) throw pastLimit(MAX_LINES, "lines");
    } else if (offset - lineStart > MAX_LINE_BYTES) throw pastLimit(MAX_LINE_BYTES, "bytes in a line");
  }
}

/** The parser leaves the quotes on a cell that has spaces after them. */
function unquoted(cell: string): string {
  return cell.startsWith('"') ? cell.replace(/^"([^]*)"\s+$/, "$1") : cell;
}

function sheetOf(bytes: Buffer, delimiter: string): Sheet {
  // The parser is slow on records that differ in length from its first, so it starts again at the header.
  const starts = new Map<number, { offset: number; number: number }>();
  const read = (visit: Visitor, from?: number): void => {
    const start = starts.get(from ?? 0) ?? { offset: 0, number: 0 };
    let last = start;
    try {
      parse(bytes.subarray(start.offset), {
        ...{ delimiter, record_delimiter: ["\r\n", "\n", "\r"], ltrim: true },
        ...{ relax_column_count: true, relax_quotes: true, skip_empty_lines: true },
        on_record: (cells: string[], info): null => {
          const number = start.number + info.records + info.empty_lines;
          if (from === undefined) starts.set(number, last);
          last = { offset: start.offset + info.bytes, number };
          if (!visit({ number, cells: cells.map(unquoted) })) throw STOP;
          return null;
        },
      });
    } catch (error) {
      if (error === STOP) return;
      if (!(error instanceof CsvError)) throw error;
      const cause = error.code === "CSV_QUOTE_NOT_CLOSED" ? "a quote is opened and never closed" : error.message;
      throw new ShelfinkError(`${last.number ? `after row ${last.number}` : "in its first row"}, ${cause}`);
    }
  };
  return { delimiter, read };
}

/** UTF-8 text as each delimiter would split it, or as Excel's `sep=` line says. */
export function csvSheets(bytes: Buffer): Sheet[] {
  requireWithinLimits(bytes);
  const stated = /^"?sep=([^"\r\n])/i.exec(bytes.toString("utf8", 0, 10))?.[1];
  return [...new Set([stated ?? ",", ...DELIMITERS])].map((delimiter) => sheetOf(bytes, delimiter));
}
