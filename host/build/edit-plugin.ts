import type MagicString from "magic-string";
import type { Plugin, RenderedChunk, SourceMapInput } from "rollup";

/** A step of the build that edits each chunk's text, or those that it `suits`, and keeps its source map right. */
export function editPlugin(
  name: string,
  edit: (code: string) => MagicString,
  suits: (chunk: RenderedChunk) => boolean = () => true,
): Plugin {
  return {
    name: `shelfink-${name}`,
    renderChunk(code: string, chunk: RenderedChunk): { code: string; map: SourceMapInput } | null {
      if (!suits(chunk)) return null;
      const edited = edit(code);
      return { code: edited.toString(), map: edited.generateMap({ hires: "boundary" }) };
    },
  };
}
