import type MagicString from "magic-string";
import type { Plugin, SourceMapInput } from "rollup";

/** A step of the build that edits each chunk's text, and keeps its source map right. */
export function editPlugin(name: string, edit: (code: string) => MagicString): Plugin {
  return {
    name: `shelfink-${name}`,
    renderChunk(code: string): { code: string; map: SourceMapInput } {
      const edited = edit(code);
      return { code: edited.toString(), map: edited.generateMap({ hires: "boundary" }) };
    },
  };
}
