import { basename } from "node:path";
import { rollup, type OutputChunk, type Plugin } from "rollup";
import { ownPath } from "../../files.js";
import { cutOffDiagnostics, moveDiagnosticsLast } from "../diagnostics-file.js";
import { editPlugin, withMap } from "../edit-plugin.js";
import { Chunks } from "./wrap-chunks.js";

/** Bundles the wrapped chunks once more, which also keeps their source maps right. */
async function bundleAgain(chunks: Chunks, plugins: Plugin[]): Promise<OutputChunk> {
  const wrapper: Plugin = {
    name: "shelfink-wrap-chunks",
    resolveId: (source) => ownPath("firmware", basename(source)),
    load: (id) => ({ code: chunks.get(id).code, map: chunks.get(id).map }),
    transform: (_code, id) => withMap(chunks.wrap(chunks.get(id))),
  };
  const build = await rollup({
    input: chunks.resident.fileName,
    preserveEntrySignatures: false,
    treeshake: false,
    plugins: [wrapper, ...plugins, editPlugin("move-diagnostics", moveDiagnosticsLast)],
    onwarn(warning): void {
      // The resident code calls the phases, and they use its variables.
      if (warning.code !== "CIRCULAR_DEPENDENCY") throw new Error(warning.message);
    },
  });
  const options = { dir: ownPath("firmware"), format: "iife", strict: false, sourcemap: "hidden" } as const;
  const { output } = await build.generate(options).finally(() => build.close());
  return output[0];
}

/** Replaces a build's chunks with two scripts, the image and the diagnostics, on which `plugins` have run as one. */
export function joinChunks(plugins: Plugin[]): Plugin {
  return {
    name: "shelfink-join-chunks",
    async generateBundle(_options, bundle): Promise<void> {
      const chunks = new Chunks(Object.values(bundle).filter((file) => file.type === "chunk"));
      const whole = await bundleAgain(chunks, plugins);
      for (const fileName of Object.keys(bundle)) delete bundle[fileName];
      for (const script of cutOffDiagnostics(whole)) this.emitFile({ type: "prebuilt-chunk", ...script });
    },
  };
}
