// The diagnostic calls are minified with the image, as one more phase, and then cut off into a Storage file of their own.
// `firmware/resident/diagnostics-loader.ts` is the other end.
import { decodedMappings, TraceMap, type SourceMapSegment } from "@jridgewell/trace-mapping";
import type { AnyNode, BlockStatement, CallExpression, FunctionDeclaration, Identifier } from "acorn";
import MagicString, { SourceMap } from "magic-string";
import type { OutputChunk } from "rollup";
import { BUILD, DIAGNOSTICS_FILE } from "../../firmware/build.js";
import { ownPath } from "../files.js";
import type { Board } from "../target/boards.js";
import { LOAD_FROM } from "./phases/wrap-chunks.js";
import { isFunction, nodesOf } from "./syntax-tree.js";

export { DIAGNOSTICS_FILE };

const ENTRIES = { all: "all-calls.ts", basic: "basic-calls.ts", set: "set-call.ts" };
const FIRST_LINE = `"${BUILD}",`;

type Script = Pick<OutputChunk, "fileName" | "code"> & { map: SourceMap };

/** The module that `shelfink:diagnostics` stands for. */
export function diagnosticsEntry({ benchCalls }: Board): string {
  return ownPath("firmware", "diagnostics", ENTRIES[benchCalls]);
}

/** Moves their code to lines of its own at the end. The function that held it evaluates the file, in the same scope. */
export function moveDiagnosticsLast(code: string): MagicString {
  const nodes = nodesOf(code);
  const isNamed = (node: AnyNode | null, name: string): boolean => node?.type === "Identifier" && node.name === name;
  const call = nodes.find((node) => node.type === "CallExpression" && isNamed(node.callee, LOAD_FROM));
  const { callee, arguments: values } = call as CallExpression;
  const [file, opener] = values as [AnyNode, Identifier];
  const bundle = nodes.find(isFunction)!.body as BlockStatement;
  const declaration = bundle.body.find((node) => node.type === "FunctionDeclaration" && isNamed(node.id, opener.name));
  const { start, end } = (declaration as FunctionDeclaration).body;
  return (
    new MagicString(code)
      .update(callee.start, callee.end, opener.name)
      .remove(file.end, opener.end)
      // A parameter could hide a variable that the diagnostics use.
      .appendLeft(start, "{return eval(arguments[0])}")
      .prependRight(start, `\n${FIRST_LINE}function()`)
      .appendLeft(end, "()")
      .move(start, end, code.length)
  );
}

/** The image, and the diagnostics that were moved to its end. */
export function cutOffDiagnostics({ fileName, code, map }: OutputChunk): Script[] {
  const lines = code.split("\n");
  const mappings = decodedMappings(new TraceMap(map!.toString())) as SourceMapSegment[][];
  const cut = lines.findLastIndex((line) => line.startsWith(FIRST_LINE));
  const partOf = (name: string, start: number, end?: number): Script => ({
    fileName: name,
    code: lines.slice(start, end).join("\n"),
    map: new SourceMap({
      ...map!,
      sourcesContent: map!.sourcesContent as string[],
      file: name,
      mappings: mappings.slice(start, end),
    }),
  });
  return [partOf(fileName, 0, cut), partOf(`${DIAGNOSTICS_FILE}.js`, cut)];
}
