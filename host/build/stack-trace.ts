// From the places in Espruino's stack traces, which count pretokenised bytes, to the TypeScript sources.
import { join, posix } from "node:path";
import { TraceMap } from "@jridgewell/trace-mapping";
import { tokenizer, tokTypes, type Token } from "acorn";
import { ShelfinkError } from "../errors.js";
import { readUserFile } from "../files.js";
import { DIAGNOSTICS_FILE } from "./diagnostics-file.js";
import { IMAGE_FILE } from "./boot-files.js";
import { pretokenise } from "./pretokenise.js";
import { originOf } from "./size-report.js";

const MAX_FILE_BYTES = 4 * 1024 * 1024;
const PLACE = /(\.bootcde|shelfink\.bench):(\d+):(\d+)/g;
/** What `writeImage` calls each file of Storage, and its script. */
const BUILT_FILES: Record<string, [bytes: string, script: string]> = {
  [IMAGE_FILE]: ["shelfink.bootcde", "shelfink.js"],
  [DIAGNOSTICS_FILE]: [DIAGNOSTICS_FILE, `${DIAGNOSTICS_FILE}.js`],
};

/** The tokens before which a script can be cut and still be pretokenised. */
function cuttableTokens(script: string): Token[] {
  const tokens: Token[] = [];
  let isInTemplate = false;
  for (const token of tokenizer(script, { ecmaVersion: "latest", locations: true })) {
    if (!isInTemplate) tokens.push(token);
    if (token.type === tokTypes.backQuote) isInTemplate = !isInTemplate;
  }
  return tokens;
}

/** One file of Storage, as `writeImage` left it in a folder. */
export class BuiltFile {
  readonly bytes: Buffer;
  private readonly script: string;
  private readonly map: TraceMap;
  private readonly tokens: Token[];

  constructor(folder: string, name: string) {
    const read = (file: string): Buffer =>
      readUserFile(join(folder, file), MAX_FILE_BYTES, "the folder that shelfink build wrote");
    const [bytesFile, scriptFile] = BUILT_FILES[name];
    this.bytes = read(bytesFile);
    this.script = read(scriptFile).toString();
    const map = read(`${scriptFile}.map`).toString();
    try {
      if (!pretokenise(this.script).equals(this.bytes)) throw new Error();
      this.map = new TraceMap(map);
      this.tokens = cuttableTokens(this.script);
    } catch {
      throw new ShelfinkError(`${join(folder, scriptFile)} or its map was changed, or is from another release`);
    }
  }

  /** Espruino starts a line after each byte 10, even in a font, and counts both from 1. */
  sourceAt(line: number, column: number): string | undefined {
    const lines = this.bytes.toString("latin1").split("\n");
    if (!(column >= 1 && column <= lines[line - 1]?.length + 1)) return;
    const offset = lines.slice(0, line - 1).reduce((sum, { length }) => sum + length + 1, column - 1);
    let [low, high] = [0, this.tokens.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (pretokenise(this.script.slice(0, this.tokens[middle].start)).length <= offset) low = middle;
      else high = middle - 1;
    }
    const { start } = this.tokens[low].loc!;
    const origin = originOf(this.map, start.line, start.column);
    return origin && `${posix.join("firmware", origin.file)}:${origin.line}`;
  }
}

/** Where each place in a line of a trace comes from, as text to put after the line. */
export function sourcesOf(line: string, fileOf: (name: string) => BuiltFile | undefined): string {
  const places = [...line.matchAll(PLACE)];
  const sources = places.map(([, name, row, column]) => fileOf(name)?.sourceAt(Number(row), Number(column)));
  return sources.map((source) => (source ? `  <- ${source}` : "")).join("");
}
