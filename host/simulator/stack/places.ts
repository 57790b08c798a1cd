import { basename, posix } from "node:path";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import type { Image, StoredCode } from "../../build/image.js";
import type { CustomLayout } from "../../tags/custom-layout.js";

/** A place is one number: its offset in a script, plus one of these. */
export const FIRST_PLACE = { image: 0, diagnostics: 10_000_000, typed: 20_000_000 };

export interface Source {
  text: string;
  /** If it is in one of the user's own. */
  layout?: CustomLayout;
}

function sourceIn({ script, sourceMap }: StoredCode, offset: number, layouts: CustomLayout[]): Source | undefined {
  const lines = script.slice(0, offset).split("\n");
  const origin = originalPositionFor(new TraceMap(sourceMap), { line: lines.length, column: lines.at(-1)!.length });
  if (origin.source === null) return undefined;
  const layout = layouts.find(({ name }) => origin.source === `layout/own/${name}`);
  if (!layout) return { text: `${posix.join("firmware", origin.source)}:${origin.line}` };
  const { line } = layout.sourceMap ? originalPositionFor(new TraceMap(layout.sourceMap), origin) : origin;
  return { text: `${basename(layout.path)}:${line ?? origin.line}`, layout };
}

/** The line that a place came from. Code that the build adds has none. */
export function sourceOf(place: number, image: Image): Source | undefined {
  if (place >= FIRST_PLACE.typed) return { text: "typed code" };
  if (place >= FIRST_PLACE.diagnostics) return sourceIn(image.bench!, place - FIRST_PLACE.diagnostics, []);
  return sourceIn(image, place, image.layouts);
}
