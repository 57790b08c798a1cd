import { mkdirSync } from "node:fs";
import { join } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { messageOf, ShelfinkError } from "../errors.js";
import { toPng, type Picture } from "./picture.js";

/** Replaces `glass.png` in one step, since a viewer may be following it. Returns its path. */
export function writeGlass(folder: string, glass: Picture): string {
  const path = join(folder, "glass.png");
  try {
    mkdirSync(folder, { recursive: true });
    writeFileAtomic.sync(path, toPng(glass));
    return path;
  } catch (error) {
    throw new ShelfinkError(`cannot write ${path}: ${messageOf(error)}`);
  }
}
