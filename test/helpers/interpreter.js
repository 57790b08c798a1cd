import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { pretokenise } from "../../host/build/pretokenise.js";
import { interpreter } from "./engines.js";
import { scratchFolder } from "./scratch.js";

/** Writes files into the Storage that the interpreter keeps in `folder`, and reads them back to be sure. */
export function flashInterpreter(folder, files) {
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
  const run = spawnSync(interpreter, ["-e", script], { cwd: folder, encoding: "latin1" });
  expect(run.stdout).toContain("intact:true");
}

/** Boots a script from Storage on the real interpreter, and returns the lines that it prints after "@". */
export function runOnInterpreter(bytes) {
  const folder = scratchFolder();
  flashInterpreter(folder, { ".bootcde": typeof bytes === "string" ? pretokenise(bytes) : bytes });
  const { stdout } = spawnSync(interpreter, ["-e", ""], { cwd: folder, encoding: "latin1" });
  return [...stdout.matchAll(/^[^@\n]*@(.*?)\r?$/gm)].map(([, line]) => line);
}
