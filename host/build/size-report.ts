import { originalPositionFor, type TraceMap } from "@jridgewell/trace-mapping";
import { tokenizer, tokTypes } from "acorn";
import { pretokenise } from "./pretokenise.js";
import { TARGET_MODULE } from "./target-module.js";

/** The firmware file that a place in the bundle came from, with its line. */
export function originOf(map: TraceMap, line: number, column: number): { file: string; line: number } | undefined {
  const origin = originalPositionFor(map, { line, column });
  return origin.source === null ? undefined : { file: origin.source, line: origin.line };
}

function partOf(file: string): string {
  if (file === TARGET_MODULE) return "board and panel data";
  return file.includes("/") ? file.split("/")[0] : "main";
}

/** How many of the pretokenised bytes each folder of the firmware takes, and the fonts. They add up to the whole. */
export function bytesByPart(script: string, map: TraceMap): Record<string, number> {
  const parts: Record<string, number> = {};
  let part = "main";
  let counted = 0;
  // Only the outermost line breaks are stored, and in a piece any could look so.
  const sizeOf = (start: number, end: number): number =>
    pretokenise(script.slice(start, end).replaceAll("\n", " ")).length;
  // A piece is tokenised from the brace before it, which gives the tokeniser the same context as in the real run.
  let lastBrace = 0;
  let piece = { brace: 0, start: 0 };
  const count = (size: number): void => {
    parts[part] = (parts[part] ?? 0) + size;
    counted += size;
  };
  let tokensLeftInFont = 0;
  let inTemplate = false;
  for (const token of tokenizer(script, { ecmaVersion: "latest", locations: true })) {
    const mayCut = !inTemplate && tokensLeftInFont === 0;
    if (token.type === tokTypes.backQuote) inTemplate = !inTemplate;
    if (tokensLeftInFont > 0) tokensLeftInFont--;
    if (!mayCut) continue;
    const isFont = script.startsWith("atob(", token.start);
    if (isFont) tokensLeftInFont = 3;
    const origin = originOf(map, token.loc!.start.line, token.loc!.start.column);
    const next: string = isFont ? "fonts" : origin ? partOf(origin.file) : part;
    if (next !== part) {
      count(sizeOf(piece.brace, token.start) - sizeOf(piece.brace, piece.start));
      piece = { brace: lastBrace, start: token.start };
    }
    if (token.type === tokTypes.braceL) lastBrace = token.start;
    part = next;
  }
  count(pretokenise(script).length - counted);
  return parts;
}
