// Splits the bench calls off into a Storage file of their own. `firmware/label/bench-loader.ts` is the other end.
import { createHash } from "node:crypto";
import type { FunctionExpression, Property, ReturnStatement } from "acorn";
import type { OutputChunk, Plugin, RenderedChunk } from "rollup";
import { ownPath } from "../files.js";
import type { Board } from "../target/boards.js";
import { LENDER } from "./stand-alone.js";
import { nodesOf } from "./syntax-tree.js";

export const BENCH_FILE = "shelfink.bench";
/** Stands in both files until they are minified. */
export const BUILD_PLACEHOLDER = "@@BUILD@@";
/** Where Espruino keeps a function's scope, as code. */
const SCOPE_PROPERTY = "\\xffsco";

export function isBench(chunk: RenderedChunk): boolean {
  return chunk.fileName === `${BENCH_FILE}.js`;
}

/** What both files use stays in the image, which exports it. */
export function benchChunk({ benchCalls }: Board): Plugin {
  return {
    name: "shelfink-bench",
    buildStart(): void {
      this.emitFile({
        type: "chunk",
        id: ownPath("firmware", "bench", { all: "bench.ts", basic: "basic.ts", set: "set-only.ts" }[benchCalls]),
        fileName: `${BENCH_FILE}.js`,
        preserveSignature: "strict",
        implicitlyLoadedAfterOneOf: [ownPath("firmware", "main.ts")],
      });
    },
    // The image's exports come last. Inside a function they take no RAM until it runs.
    renderChunk(code: string, chunk: RenderedChunk): { code: string; map: null } | null {
      if (isBench(chunk)) return null;
      const start = code.indexOf("\nexports.");
      const pairs = [...code.slice(start).matchAll(/^exports\.(\S+) = (\S+);$/gm)];
      const isOwn = (name: string): boolean => this.getModuleInfo(chunk.facadeModuleId!)!.exports!.includes(name);
      const listOf = (own: boolean): string =>
        pairs.flatMap(([, name, value]) => (isOwn(name) === own ? `${name}: ${value},` : [])).join("");
      const opener = `/** @standsAlone */ function openPanelSide() { return { ${listOf(true)} ${LENDER}() { return { ${listOf(false)} }; } }; }`;
      return { code: `${code.slice(0, start)} ${opener} ${wrapperOf(chunk).after}`, map: null };
    },
    // The list of what is lent is of no use without the bench file, so it moves there, as text for the image to run.
    // Both files change only at their ends, so the source maps still hold.
    generateBundle(_options, bundle): void {
      const chunks = Object.values(bundle).filter((file) => file.type === "chunk");
      const [image, bench] = [chunks.find((chunk) => !isBench(chunk))!, chunks.find(isBench)!];
      const lender = nodesOf(image.code).findLast((node) => node.type === "Property" && node.method) as Property;
      const { start, end, body } = lender.value as FunctionExpression;
      const list = (body.body[0] as ReturnStatement).argument!;
      bench.code = `${bench.code.trimEnd()}exports[0]=${JSON.stringify(`(${image.code.slice(list.start, list.end)})`)}`;
      image.code = `${image.code.slice(0, start)}($$){return eval($$)}${image.code.slice(end)}`;
    },
  };
}

/** Gives each CommonJS chunk a scope, with the `exports` and `require` that it expects. */
export function wrapperOf(chunk: RenderedChunk): { before: string; after: string } {
  if (!isBench(chunk)) return { before: "(function () {", after: "})();" };
  return {
    before: `exports.open = function (image, build) {
      if (build != "${BUILD_PLACEHOLDER}") return;
      Object.assign(image, image.${LENDER}(this[0]));
      const exports = {}, require = () => image;`,
    // `open` needs nothing of the module's scope. Without it, each function inside takes three blocks of RAM less.
    after: `return exports.openBench(); }; delete exports.open["${SCOPE_PROPERTY}"];`,
  };
}

/** As long as the placeholder, so that the source maps still hold. */
export function buildDigest(chunks: OutputChunk[]): string {
  const scripts = chunks.map(({ code }) => code).join("");
  return createHash("sha256").update(scripts).digest("hex").slice(0, BUILD_PLACEHOLDER.length);
}
