import type { FontContents } from "./font-file.js";
import { encodeGlyphs, placedPoints, type Glyph } from "./glyph-bytes.js";
import { partsOf, withinAdvance } from "./outline-font.js";
import { boundsOf, flatten, groupShapes, type Point } from "./polygons.js";
import type { Cluster } from "./shaping.js";

/** As in the label's own font, so that text of one size matches across fonts. */
const CAPITALS_TO_EM = 0.711;
const LEAST_ASCENT = 1.3;
const LEAST_DESCENT = 0.3;
/** In capitals' heights: how far a polygon may stray, and how far joined letters overlap so that rounding cannot part them. */
const TOLERANCE = 0.02;
const JOIN_OVERLAP = 0.06;

function traceCluster({ typeface, glyphs, joinsRight }: Cluster, capHeight: number): Glyph {
  const scale = capHeight / CAPITALS_TO_EM / typeface.unitsPerEm;
  let pen = 0;
  const contours = glyphs.flatMap(({ id, x, y, advance }) => {
    const commands = typeface.shaper
      .glyphToJson(id)
      .map(({ type, values }) => ({ command: type === "M" ? "moveTo" : type, args: values }));
    const right = pen + x;
    pen += advance;
    return flatten(commands).map((contour) => contour.map((point): Point => [point[0] + right, point[1] + y]));
  });
  const parts = groupShapes(contours).flatMap((shape) => partsOf(shape, scale, 0, TOLERANCE * capHeight));
  const glyph = withinAdvance({ parts, advance: Math.max(1, Math.round(pen * scale)) });
  return joinsRight ? { ...glyph, advance: Math.max(1, glyph.advance - Math.round(JOIN_OVERLAP * capHeight)) } : glyph;
}

/** Compiles clusters to polygons, on as fine a grid as lets every coordinate fit a byte. */
export function compileClusterOutlines(
  clusters: (Cluster | undefined)[],
  capHeight: number = 110,
): Omit<FontContents, "firstCode"> {
  const glyphs = clusters.map((cluster) => (cluster ? traceCluster(cluster, capHeight) : { parts: [], advance: 0 }));
  const { top, bottom, right } = boundsOf(glyphs.flatMap(placedPoints));
  const ascent = Math.max(-top, Math.round(LEAST_ASCENT * capHeight));
  const descent = Math.max(bottom, Math.round(LEAST_DESCENT * capHeight));
  const advances = glyphs.map(({ advance }) => advance);
  const largest = Math.max(ascent + descent, right, ...advances);
  if (largest > 255) return compileClusterOutlines(clusters, Math.floor((capHeight * 250) / largest));
  return { scalable: true, capHeight, ascent, descent, advances, glyphBytes: encodeGlyphs(glyphs, ascent) };
}
