import typescriptPlugin, { type RollupTypescriptOptions } from "@rollup/plugin-typescript";
import type { OutputOptions, Plugin, RenderedChunk, RollupOptions, SourceMapInput } from "rollup";
import { minify_sync } from "terser";
import { ownPath } from "../files.js";
import type { CustomLayout } from "../tags/custom-layout.js";
import type { Board } from "../target/boards.js";
import type { PanelData } from "../target/panels.js";
import { benchChunk, wrapperOf } from "./bench-chunk.js";
import { declaredNames } from "./declared-names.js";
import { CHECKED_PROPERTIES } from "./dialect/rules.js";
import { layoutsModule } from "./layouts-module.js";
import { functionSinker } from "./sink-functions.js";
import { targetModule } from "./target-module.js";

// The package describes its ES module with CommonJS types, which hides the default export.
const typescript = typescriptPlugin as unknown as (options: RollupTypescriptOptions) => Plugin;

/** Short names that the minifier must not hand out: a token to Espruino, and a method of its every object. */
const TAKEN_NAMES = ["of", "on"];

/** Espruino has these, but the layouts use them far more. They are shortened unless they are written in quotes. */
const QUOTED_NAMES = ["width", "height"];

function minifier(): Plugin {
  // Through this the image and the bench file agree on the short names of properties.
  const nameCache = {};
  return {
    name: "shelfink-minify",
    renderChunk(code: string): { code: string; map: SourceMapInput } {
      const reserved = [...declaredNames().properties, ...CHECKED_PROPERTIES, ...TAKEN_NAMES].filter(
        (name) => !QUOTED_NAMES.includes(name),
      );
      const result = minify_sync(code, {
        nameCache,
        // From 2020 on, the minifier may write `?.`.
        ecma: 2015,
        // A function that is used once moves to its use, where it holds RAM only while it runs. Moving declarations
        // or bodies about would lean on hoisting.
        compress: {
          passes: 3,
          properties: false,
          reduce_funcs: true,
          inline: false,
          hoist_funs: false,
          hoist_vars: false,
        },
        // A name of up to four characters takes one block of RAM, and a longer one two.
        mangle: { reserved: TAKEN_NAMES, properties: { builtins: true, keep_quoted: "strict", reserved } },
        format: { ascii_only: true },
        sourceMap: true,
      });
      return { code: result.code!, map: result.map as string };
    },
  };
}

/** Rollup's options for one board and one panel. */
export function bundleOptions(
  board: Board,
  panel: PanelData,
  layouts: CustomLayout[] = [],
): RollupOptions & { output: OutputOptions; plugins: Plugin[] } {
  const firmware = ownPath("firmware");
  return {
    input: { shelfink: ownPath("firmware", "main.ts") },
    preserveEntrySignatures: "allow-extension",
    plugins: [
      targetModule(board, panel),
      layoutsModule(panel, layouts),
      typescript({
        tsconfig: ownPath("firmware", "tsconfig.json"),
        filterRoot: firmware,
        include: ["**/*.ts"],
        noEmitOnError: true,
        sourceMap: true,
        inlineSources: true,
      }),
      benchChunk(),
      functionSinker(),
      minifier(),
    ],
    output: {
      format: "cjs",
      strict: false,
      esModule: false,
      generatedCode: { constBindings: true },
      sourcemap: "hidden",
      dir: firmware,
      banner: (chunk: RenderedChunk): string => wrapperOf(chunk).before,
      footer: (chunk: RenderedChunk): string => wrapperOf(chunk).after,
    },
    onwarn(warning): void {
      throw new Error(warning.message);
    },
  };
}
