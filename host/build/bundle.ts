import typescriptPlugin, { type RollupTypescriptOptions } from "@rollup/plugin-typescript";
import type { OutputOptions, Plugin, RenderedChunk, RollupOptions } from "rollup";
import { ownPath } from "../files.js";
import type { CustomLayout } from "../tags/custom-layout.js";
import type { Board } from "../target/boards.js";
import type { PanelData } from "../target/panels.js";
import { benchChunk, wrapperOf } from "./bench-chunk.js";
import { layoutsModule } from "./layouts-module.js";
import { minifier } from "./minifier.js";
import { functionSinker } from "./sink-functions.js";
import { quickStringCalls } from "./string-methods.js";
import { targetModule } from "./target-module.js";

// The package describes its ES module with CommonJS types, which hides the default export.
const typescript = typescriptPlugin as unknown as (options: RollupTypescriptOptions) => Plugin;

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
        transformers: { before: [{ type: "program", factory: quickStringCalls }] },
      }),
      benchChunk(board),
      functionSinker(),
      ...minifier(),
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
