export type Row = (string | undefined)[];

/** A longer cell pushes the rest of its own line along, rather than widen every line. */
const WIDEST_COLUMN = 40;

function aligned(rows: string[][]): string[] {
  const widths: number[] = [];
  for (const cells of rows)
    for (const [column, { length }] of cells.entries())
      if (length <= WIDEST_COLUMN) widths[column] = Math.max(widths[column] ?? 0, length);
  const padded = (cell: string, column: number): string => cell.padEnd(widths[column] ?? 0);
  return rows.map((cells) => cells.map(padded).join("  ").trimEnd());
}

/** In columns for a terminal, and with tabs for a program. Control characters from users' text reach neither. */
export function formatRows(rows: Row[], isTerminal: boolean): string[] {
  const safe = rows.map((cells) => cells.map((cell) => cell?.replace(/[\p{Cc}\u2028\u2029]+/gu, " ") || "-"));
  return isTerminal ? aligned(safe) : safe.map((cells) => cells.join("\t"));
}

export function printRows(rows: Row[]): void {
  if (rows.length > 0) console.log(formatRows(rows, process.stdout.isTTY).join("\n"));
}
