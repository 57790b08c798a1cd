import type MagicString from "magic-string";
import type { Plugin, SourceMapInput } from "rollup";

/** Edited code as rollup takes it. Its map is left decoded, since rollup would only decode it again. */
export function withMap(edited: MagicString): { code: string; map: SourceMapInput } {
  const map: unknown = edited.generateDecodedMap({ hires: "boundary" });
  return { code: edited.toString(), map: map as SourceMapInput };
}

/** A step of the build that edits the bundle's text, and keeps its source map right. */
export function editPlugin(name: string, edit: (code: string) => MagicString): Plugin {
  return { name: `shelfink-${name}`, renderChunk: (code: string) => withMap(edit(code)) };
}
