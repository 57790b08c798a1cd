import { TraceMap } from "@jridgewell/trace-mapping";
import { rollup, type OutputChunk, type Plugin } from "rollup";
import { messageOf, ShelfinkError } from "../errors.js";
import { writeOutput } from "../files.js";
import type { Board } from "../target/boards.js";
import type { PanelData } from "../target/panels.js";
import { bundleOptions } from "./bundle.js";
import { declaredNames } from "./declared-names.js";
import { checkDialect } from "./dialect/check.js";
import { pretokenise } from "./pretokenise.js";
import { bytesByPart, originOf } from "./size-report.js";

/** The firmware for one board and one panel. */
export interface Image {
  board: Board;
  panel: PanelData;
  /** The minified bundle, as plain JavaScript. */
  script: string;
  sourceMap: string;
  /** The same, pretokenised: what gets flashed, as the Storage file `.bootcde`. */
  bytes: Buffer;
  /** The room that it takes in Storage. */
  storageBytes: number;
}

const STORAGE_HEADER_BYTES = 32;
const STORAGE_ALIGNMENT = 4;

async function bundle(board: Board, panel: PanelData, plugins: Plugin[]): Promise<OutputChunk> {
  const options = bundleOptions(board, panel);
  try {
    const build = await rollup({ ...options, plugins: [...options.plugins, ...plugins] });
    return (await build.generate(options.output).finally(() => build.close())).output[0];
  } catch (error) {
    const place = (error as { loc?: { file: string; line: number } }).loc;
    throw new ShelfinkError(
      `the firmware does not compile: ${messageOf(error)}${place ? ` (${place.file}:${place.line})` : ""}`,
    );
  }
}

function requireDialect(script: string, sourceMap: string): void {
  const map = new TraceMap(sourceMap);
  const problems = checkDialect(script, declaredNames().globals).map(({ message, line, column }) => {
    const origin = originOf(map, line, column);
    return `${message} (${origin ? `firmware/${origin.file}:${origin.line}` : `bundle ${line}:${column}`})`;
  });
  if (problems.length > 0)
    throw new ShelfinkError(`the bundle would not run right on Espruino: ${problems.join("; ")}`);
}

/** Builds an image, failing if Espruino would run it wrongly or the board cannot hold it. `plugins` go to rollup. */
export async function buildImage(board: Board, panel: PanelData, plugins: Plugin[] = []): Promise<Image> {
  const chunk = await bundle(board, panel, plugins);
  const script = chunk.code.trimEnd();
  const sourceMap = chunk.map!.toString();
  requireDialect(script, sourceMap);
  const bytes = pretokenise(script);
  const storageBytes = STORAGE_HEADER_BYTES + Math.ceil(bytes.length / STORAGE_ALIGNMENT) * STORAGE_ALIGNMENT;
  if (storageBytes > board.storageBytes) {
    throw new ShelfinkError(
      `the image does not fit: it takes ${storageBytes} bytes of Storage and ${board.id} has ${board.storageBytes}`,
    );
  }
  return { board, panel, script, sourceMap, bytes, storageBytes };
}

/** Where an image's Storage bytes went, largest first. */
export function storageByPart(image: Image): Record<string, number> {
  const parts = bytesByPart(image.script, new TraceMap(image.sourceMap));
  parts["Storage header"] = image.storageBytes - image.bytes.length;
  return Object.fromEntries(Object.entries(parts).sort(([, a], [, b]) => b - a));
}

export function writeImage(image: Image, folder: string): void {
  writeOutput(folder, "shelfink.bootcde", image.bytes);
  writeOutput(folder, "shelfink.js", image.script);
  writeOutput(folder, "shelfink.js.map", image.sourceMap);
}
