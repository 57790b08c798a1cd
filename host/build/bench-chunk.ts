// Splits the bench calls off into a Storage file of their own. `firmware/label/bench-loader.ts` is the other end.
import { createHash } from "node:crypto";
import type { OutputChunk, Plugin, RenderedChunk } from "rollup";
import { ownPath } from "../files.js";
import type { Board } from "../target/boards.js";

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
    // The image's exports come last. Inside a function, which the wrapper closes, they take no RAM until it runs.
    renderChunk(code: string, chunk: RenderedChunk): { code: string; map: null } | null {
      if (isBench(chunk)) return null;
      const opened = code.replace(/\n(?=exports\.)/, " /** @standsAlone */ function openPanelSide() { return {\n");
      return { code: opened.replace(/^exports\.(\S+) = (\S+);$/gm, "$1: $2,"), map: null };
    },
  };
}

/** Gives each CommonJS chunk a scope, with the `exports` and `require` that it expects. */
export function wrapperOf(chunk: RenderedChunk): { before: string; after: string } {
  if (!isBench(chunk)) return { before: "(function () {", after: "}; } })();" };
  return {
    before: `exports.open = function (image, build) {
      if (build != "${BUILD_PLACEHOLDER}") return;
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
