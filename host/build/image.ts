import { createHash } from "node:crypto";
import { TraceMap } from "@jridgewell/trace-mapping";
import { rollup, type OutputChunk, type Plugin } from "rollup";
import { BUILD } from "../../firmware/build.js";
import { FILE_HEADER_BYTES, PAGE_BYTES } from "../../firmware/state/page.js";
import { cachedAsync } from "../cache/cache.js";
import { messageOf, ShelfinkError } from "../errors.js";
import { writeOutput } from "../files.js";
import type { CustomLayout } from "../tags/custom-layout.js";
import type { Board } from "../target/boards.js";
import type { PanelData } from "../target/panels.js";
import { bundleOptions } from "./bundle.js";
import { firmwareSources } from "./compile-firmware.js";
import { declaredNames } from "./declared-names.js";
import { DIAGNOSTICS_FILE } from "./diagnostics-file.js";
import { checkDialect } from "./dialect/check.js";
import { boardDescription, loaderScript } from "./loader.js";
import { pretokenise } from "./pretokenise.js";
import { bytesByPart, originOf } from "./size-report.js";
import { namesDeclaredIn } from "./syntax-tree.js";

/** One file of Storage. */
export interface StoredCode {
  /** The minified bundle, as plain JavaScript. */
  script: string;
  sourceMap: string;
  /** The same, pretokenised: what gets flashed. */
  bytes: Buffer;
  /** The room that it takes in Storage. */
  storageBytes: number;
}

/** The firmware for one board and one panel, which is the Storage file `.bootcde`. */
export interface Image extends StoredCode {
  board: Board;
  panel: PanelData;
  /** The user's own. */
  layouts: CustomLayout[];
  /** The optional file with the self-test and the other bench calls. */
  bench?: StoredCode;
}

const STORAGE_ALIGNMENT = 4;

async function bundle(
  board: Board,
  panel: PanelData,
  plugins: Plugin[],
  layouts: CustomLayout[],
): Promise<OutputChunk[]> {
  const options = bundleOptions(board, panel, layouts, plugins);
  try {
    const build = await rollup(options);
    const { output } = await build.generate(options.output).finally(() => build.close());
    return output.filter((file) => file.type === "chunk");
  } catch (error) {
    const place = (error as { loc?: { file: string; line: number } }).loc;
    throw new ShelfinkError(
      `the firmware does not compile: ${messageOf(error)}${place ? ` (${place.file}:${place.line})` : ""}`,
    );
  }
}

function requireDialect(script: string, sourceMap: string, globals: string[]): void {
  const map = new TraceMap(sourceMap);
  const problems = checkDialect(script, globals).map(({ message, line, column }) => {
    // The minifier keeps the place of a name, but not always of the brackets before it.
    const brackets = /^[([{]*/.exec(script.split("\n")[line - 1].slice(column))![0];
    const origin = originOf(map, line, column + brackets.length);
    return `${message} (${origin ? `firmware/${origin.file}:${origin.line}` : `bundle ${line}:${column}`})`;
  });
  if (problems.length > 0)
    throw new ShelfinkError(`the bundle would not run right on Espruino: ${problems.join("; ")}`);
}

/** As long as its placeholder, so that the source maps still hold. */
function buildDigest(chunks: OutputChunk[]): string {
  const scripts = chunks.map(({ code }) => code).join("");
  return createHash("sha256").update(scripts).digest("hex").slice(0, BUILD.length);
}

function toStoredCode(chunk: OutputChunk, build: string, globals: string[]): StoredCode {
  const script = chunk.code.trimEnd().replaceAll(BUILD, build);
  const sourceMap = chunk.map!.toString();
  requireDialect(script, sourceMap, globals);
  const bytes = pretokenise(script);
  const storageBytes = FILE_HEADER_BYTES + Math.ceil(bytes.length / STORAGE_ALIGNMENT) * STORAGE_ALIGNMENT;
  return { script, sourceMap, bytes, storageBytes };
}

async function buildAfresh(board: Board, panel: PanelData, plugins: Plugin[], layouts: CustomLayout[]): Promise<Image> {
  const chunks = await bundle(board, panel, plugins, layouts);
  const build = buildDigest(chunks);
  const diagnostics = chunks.find(({ fileName }) => fileName.startsWith(DIAGNOSTICS_FILE))!;
  const image = chunks.find((chunk) => chunk !== diagnostics)!;
  const { globals } = declaredNames();
  const code = toStoredCode(image, build, globals);
  const bench = toStoredCode(diagnostics, build, [...globals, ...namesDeclaredIn(image.code)]);
  return { board, panel, layouts, ...code, bench };
}

/** Builds an image, failing if Espruino would run it wrongly or the board cannot hold it. `plugins` go to rollup. */
export async function buildImage(
  board: Board,
  panel: PanelData,
  plugins: Plugin[] = [],
  layouts: CustomLayout[] = [],
): Promise<Image> {
  // Boards that differ only in their room share an image. A layout holds a function, which cannot be stored.
  const roomy = { ...board, storageBytes: Infinity };
  const build = async (): Promise<Image> => ({ ...(await buildAfresh(roomy, panel, plugins, layouts)), layouts: [] });
  const inputs = (): unknown => [firmwareSources(), roomy, panel, layouts];
  const image = await (plugins.length > 0 ? build() : cachedAsync(import.meta.url, inputs, build));
  const { storageBytes } = image;
  if (storageBytes > board.storageBytes) {
    throw new ShelfinkError(
      `the image does not fit: it takes ${storageBytes} bytes of Storage and ${board.id} has ${board.storageBytes}`,
    );
  }
  return { ...image, board, panel, layouts };
}

/** Where an image's Storage bytes went, largest first. */
export function storageByPart(image: Image): Record<string, number> {
  const parts = bytesByPart(image.script, new TraceMap(image.sourceMap));
  parts["Storage header"] = image.storageBytes - image.bytes.length;
  return Object.fromEntries(Object.entries(parts).sort(([, a], [, b]) => b - a));
}

/** How many flash pages a label's state gets of the room that is left in Storage. */
export function statePagesIn(freeBytes: number): number {
  return Math.max(0, Math.min(2, Math.floor((freeBytes - FILE_HEADER_BYTES) / PAGE_BYTES)));
}

/** The files of Storage, with their scripts and source maps. */
export function writeCode(image: Image, folder: string): void {
  writeOutput(folder, "shelfink.bootcde", image.bytes);
  writeOutput(folder, "shelfink.js", image.script);
  writeOutput(folder, "shelfink.js.map", image.sourceMap);
  if (!image.bench) return;
  writeOutput(folder, DIAGNOSTICS_FILE, image.bench.bytes);
  writeOutput(folder, `${DIAGNOSTICS_FILE}.js`, image.bench.script);
  writeOutput(folder, `${DIAGNOSTICS_FILE}.js.map`, image.bench.sourceMap);
}

/** The same, and what the stock `espruino` command and the Web IDE can load. */
export function writeImage(image: Image, folder: string): void {
  writeCode(image, folder);
  writeOutput(folder, "load.js", loaderScript({ ...image, bench: undefined }));
  if (image.bench) writeOutput(folder, "load-bench.js", loaderScript(image));
  writeOutput(folder, "espruino-board.json", boardDescription(image));
}
