import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { ownPath, writeOutput } from "../files.js";
import { printRows } from "./print-rows.js";

/** A file that is already there may have been edited, so it stays. */
export function copyExamples({ out }: { out: string }): void {
  const folder = ownPath("examples");
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).sort();
  const copy = (name: string): string[] => {
    const path = join(out, name);
    if (existsSync(path)) return [path, "already there, and kept"];
    writeOutput(dirname(path), basename(path), readFileSync(join(folder, name)));
    return [path, "copied"];
  };
  printRows(names.filter((name) => statSync(join(folder, name)).isFile()).map(copy));
}
