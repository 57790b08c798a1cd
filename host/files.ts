import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { getSystemErrorMap } from "node:util";
import { messageOf, ShelfinkError } from "./errors.js";

/** The path of a file in an installed package. */
export const resolveInPackages: (specifier: string) => string = createRequire(import.meta.url).resolve;

/** A path inside this package, whether it runs from its sources or from `dist/`. */
export function ownPath(...parts: string[]): string {
  return join(dirname(resolveInPackages("shelfink/package.json")), ...parts);
}

/** The names, without extension, of the JSON files in a folder. */
export function dataFileNames(folder: string): string[] {
  const files = readdirSync(folder).filter((file) => file.endsWith(".json"));
  return files.map((file) => basename(file, ".json")).sort();
}

function causeOf(error: unknown): string {
  return getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1] ?? messageOf(error);
}

/** Reads one of the user's files. `wanted` says what would have been right, for the error message. */
export function readUserFile(path: string, maxBytes: number, wanted: string): Buffer {
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw new Error("it is a folder");
    // A device has no size to check, and may never end.
    if (stats.isCharacterDevice() || stats.isBlockDevice()) throw new Error("it is a device");
    const bytes = stats.size > maxBytes ? undefined : readFileSync(path);
    if (!bytes || bytes.length > maxBytes) throw new Error(`it is over the limit of ${maxBytes / 1024} KB`);
    return bytes;
  } catch (error) {
    throw new ShelfinkError(`cannot read ${path}: ${causeOf(error)}; give ${wanted}`);
  }
}

/** Decodes UTF-8, or UTF-16 that has a byte-order mark. Anything else is refused rather than guessed at. */
export function decodeText(bytes: Buffer, path: string): string {
  const mark = bytes.subarray(0, 2).toString("hex");
  const encoding = mark === "fffe" ? "utf-16le" : mark === "feff" ? "utf-16be" : "utf-8";
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return text;
  } catch {
    // Reported below, like a binary file.
  }
  throw new ShelfinkError(`cannot read ${path}: it is not UTF-8 or UTF-16 text; save it as UTF-8 text`);
}

/** Writes a file, making its folder first. */
export function writeOutput(folder: string, name: string, content: string | Uint8Array): void {
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, name), content);
  } catch (error) {
    throw new ShelfinkError(`cannot write ${join(folder, name)}: ${causeOf(error)}`);
  }
}
