import type { OutputOptions, Plugin, RenderedChunk, RollupOptions } from "rollup";
import { ownPath } from "../files.js";
import type { CustomLayout } from "../tags/custom-layout.js";
import type { Board } from "../target/boards.js";
import type { PanelData } from "../target/panels.js";
import { benchChunk, wrapperOf } from "./bench-chunk.js";
import { compileFirmware } from "./compile-firmware.js";
import { layoutsModule } from "./layouts-module.js";
import { minifier } from "./minifier.js";
import { functionSinker } from "./sink-functions.js";
import { targetModule } from "./target-module.js";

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
      compileFirmware(),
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
