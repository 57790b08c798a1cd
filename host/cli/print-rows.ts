/** Prints lines of cells, with tabs between. Control characters from users' text must not reach the terminal. */
export function printRows(rows: (string | undefined)[][]): void {
  for (const cells of rows)
    console.log(cells.map((cell) => cell?.replace(/[\p{Cc}\u2028\u2029]+/gu, " ") || "-").join("\t"));
}
