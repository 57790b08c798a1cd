import { spawnSync } from "node:child_process";
import { accessSync, constants, writeFileSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { ShelfinkError } from "../../errors.js";
import { HANG_MS } from "./engine.js";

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

/** Writes files into the Storage that the interpreter keeps in `folder`, and reads them back to be sure. */
export function flashInterpreter(interpreter: string, folder: string, files: Record<string, Buffer>): void {
  // Small pieces fit the RAM of a build that is limited like a real board.
  const pieceBytes = 256;
  const writes = Object.entries(files).map(([name, bytes], index) => {
    writeFileSync(join(folder, `upload${index}`), bytes);
    return `file = E.openFile("upload${index}", "r");
      for (at = 0; at < ${bytes.length}; at += ${pieceBytes}) {
        piece = file.read(${pieceBytes});
        storage.write("${name}", piece, at, ${bytes.length});
        intact = intact && storage.read("${name}", at, piece.length) == piece;
      }`;
  });
  const script = `var storage = require("Storage"), file, at, piece, intact = true;
    ${writes.join("\n")}
    print("intact:" + intact);`;
  const run = spawnSync(interpreter, ["-e", script], { cwd: folder, encoding: "latin1", timeout: HANG_MS });
  if (!run.stdout?.includes("intact:true")) {
    throw new ShelfinkError(`${interpreter} did not store the image: it must be the Linux build of Espruino`);
  }
}
