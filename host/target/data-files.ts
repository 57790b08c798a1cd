// What board files and panel files share: a folder of built-in ones, and how one is read.
import { join } from "node:path";
import { messageOf, ShelfinkError } from "../errors.js";
import { dataFileNames, decodeText, readUserFile } from "../files.js";

const MAX_DATA_FILE_BYTES = 64 * 1024;

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The path of the built-in file of that name, in any letter case. */
export function builtInPath(folder: string, name: unknown): string | undefined {
  const id = String(name).toLowerCase();
  return dataFileNames(folder).includes(id) ? join(folder, `${id}.json`) : undefined;
}

/** The JSON object in a file. `subject` starts the sentence that refuses anything else. */
export function readDataFile(path: string, kind: "board" | "panel", subject: string): Record<string, unknown> {
  const text = decodeText(readUserFile(path, MAX_DATA_FILE_BYTES, `a JSON ${kind} file`), path);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw new ShelfinkError(`${subject} is not JSON: ${messageOf(error)}`);
  }
  if (!isObject(json)) throw new ShelfinkError(`${subject} must hold a JSON object`);
  return json;
}
