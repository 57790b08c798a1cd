import type MagicString from "magic-string";
import type { Plugin, SourceMapInput } from "rollup";

/** A step of the build that edits the bundle's text, and keeps its source map right. */
export function editPlugin(name: string, edit: (code: string) => MagicString): Plugin {
  return {
    name: `shelfink-${name}`,
    renderChunk(code: string): { code: string; map: SourceMapInput } {
      const edited = edit(code);
      // Decoded, it need not be encoded here and decoded again by rollup.
      const map: unknown = edited.generateDecodedMap({ hires: "boundary" });
      return { code: edited.toString(), map: map as SourceMapInput };
    },
  };
}
