import type { OutputOptions, Plugin, RollupOptions } from "rollup";
import { ownPath } from "../files.js";
import type { CustomLayout } from "../tags/custom-layout.js";
import type { Board } from "../target/boards.js";
import type { PanelData } from "../target/panels.js";
import { compileFirmware } from "./compile-firmware.js";
import { layoutsModule } from "./layouts-module.js";
import { minifier } from "./minifier/minifier.js";
import { copyConstants } from "./phases/copy-constants.js";
import { joinChunks } from "./phases/join-chunks.js";
import { TARGET_MODULE, targetModule } from "./target-module.js";

/** Rollup's options for one board and one panel. `plugins` see each module without its types, and the minified bundle. */
export function bundleOptions(
  board: Board,
  panel: PanelData,
  layouts: CustomLayout[] = [],
  plugins: Plugin[] = [],
): RollupOptions & { output: OutputOptions; plugins: Plugin[] } {
  return {
    input: { shelfink: ownPath("firmware", "main.ts") },
    preserveEntrySignatures: "allow-extension",
    // A phase then needs only the modules whose code it uses.
    treeshake: { moduleSideEffects: false },
    plugins: [
      targetModule(board, panel),
      layoutsModule(panel, layouts),
      compileFirmware(),
      ...plugins.map((plugin) => ({ ...plugin, renderChunk: undefined })),
      copyConstants((id) => id.endsWith(TARGET_MODULE)),
      joinChunks([...minifier(), ...plugins.map(({ name, renderChunk }) => ({ name, renderChunk }))]),
    ],
    output: {
      dir: ownPath("firmware"),
      sourcemap: "hidden",
      chunkFileNames: "[name].js",
      hoistTransitiveImports: false,
      minifyInternalExports: false,
      experimentalMinChunkSize: 0,
    },
    onwarn(warning): void {
      throw new Error(warning.message);
    },
  };
}
