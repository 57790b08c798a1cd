import { columnsOf, packBits, renderHinted, squeeze, type Bitmap, type BitmapSpec } from "./bitmap-font.js";
import type { FontContents } from "./font-file.js";
import { boundsOf } from "./polygons.js";
import type { Cluster } from "./shaping.js";

/** So that a long word can still be broken, and its width fits a byte. */
const MOST_JOINED_GLYPHS = 10;

/** Makes one cluster of each joined word, because a bitmap glyph must start with a blank column. */
export function joinWords(clusters: Cluster[]): Cluster[] {
  const joined: Cluster[] = [];
  for (const cluster of clusters) {
    const last = joined.at(-1);
    if (!last || !cluster.joinsRight || last.glyphs.length >= MOST_JOINED_GLYPHS) joined.push(cluster);
    else joined[joined.length - 1] = { ...cluster, glyphs: [...cluster.glyphs, ...last.glyphs] };
  }
  return joined;
}

function renderCluster({ typeface, glyphs }: Cluster, pixelsPerEm: number): Bitmap {
  const toPixels = (units: number): number => Math.round((units * pixelsPerEm) / typeface.unitsPerEm);
  const inked: [x: number, y: number][] = [];
  let pen = 0;
  for (const { id, x, y, advance } of glyphs) {
    const bitmap = renderHinted(typeface.hintedAt(pixelsPerEm), id);
    const [left, top] = [pen + toPixels(x) + bitmap.left, -toPixels(y) - bitmap.top];
    bitmap.rows.forEach((row, down) => row.forEach((isInk, right) => isInk && inked.push([left + right, top + down])));
    // The hinted width keeps joined letters touching.
    if (advance) pen += bitmap.advance;
  }
  if (inked.length === 0) return { rows: [], top: 0, left: 0, advance: Math.round(pen) };
  const { left, top, right, bottom } = boundsOf(inked);
  const rows = Array.from({ length: bottom - top + 1 }, () => Array<boolean>(right - left + 1).fill(false));
  for (const [x, y] of inked) rows[y - top][x - left] = true;
  return { rows, top: -top, left, advance: Math.round(pen) };
}

/** Compiles clusters to match a label's own bitmap font, with more rows where a script needs them. */
export function compileClusterBitmaps(
  clusters: (Cluster | undefined)[],
  spec: BitmapSpec,
): Omit<FontContents, "firstCode"> {
  const bitmaps = clusters.map((cluster) => cluster && renderCluster(cluster, spec.pixelsPerEm));
  const drawn = bitmaps.filter((bitmap) => bitmap !== undefined);
  // One row too many is squeezed out, as in the label's own font. So is a pile of marks that no script has.
  const reach = (usual: number, needs: number[]): number =>
    Math.max(...needs) > usual + 1 ? Math.min(Math.max(...needs), usual + Math.round(spec.pixelsPerEm / 4)) : usual;
  const ascent = reach(
    spec.ascent,
    drawn.map(({ top }) => top),
  );
  const descent = reach(
    spec.descent,
    drawn.map(({ top, rows }) => rows.length - top),
  );
  const glyphs = bitmaps.map((bitmap) =>
    bitmap ? columnsOf(squeeze(bitmap, { ascent, descent }), { ascent, descent }) : [],
  );
  return {
    scalable: false,
    capHeight: Math.round(0.72 * spec.pixelsPerEm),
    ascent,
    descent,
    advances: glyphs.map((columns) => columns.length),
    glyphBytes: packBits(glyphs.flat(2)),
  };
}
