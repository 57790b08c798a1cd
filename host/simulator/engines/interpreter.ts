import { accessSync, constants } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { ShelfinkError } from "../../errors.js";

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The Linux build of Espruino, if there is one. */
export function findInterpreter(): string | undefined {
  const chosen = process.env.SHELFINK_ESPRUINO;
  if (chosen && !isExecutable(chosen)) throw new ShelfinkError(`SHELFINK_ESPRUINO is ${chosen}, which cannot be run`);
  const candidates = chosen
    ? [chosen]
    : (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "espruino-linux"));
  return candidates.map((path) => resolve(path)).find(isExecutable);
}

export function requireInterpreter(): string {
  const path = findInterpreter();
  if (path) return path;
  throw new ShelfinkError(
    "espruino-linux is not on the PATH: put it there, set SHELFINK_ESPRUINO, or use --engine node",
  );
}
