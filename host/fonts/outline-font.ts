import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Font } from "fontkit";
import { MISSING } from "../../firmware/raster/charset.js";
import { codeRange, packFont, type Repertoire } from "./font-file.js";
import { encodeGlyphs, placedPoints, type Glyph, type Part } from "./glyph-bytes.js";
import { boundsOf, fillablePolygons, flatten, groupShapes, simplifyContour } from "./polygons.js";
import type { Point, Polygon } from "./polygons.js";
import { ShapeLibrary, type Tolerances } from "./shape-library.js";

export interface OutlineSpec {
  kind: "outline";
  path: string;
  /** Units to a capital's height: as many as lets every coordinate fit a byte. */
  capHeight: number;
  /** How far, in units, a polygon may stray from its curve. A number chooses the quick fit, with points on the curve. */
  tolerance: number | { words: Tolerances; signs: Tolerances };
  /** The label never draws a character that this font lacks. */
  isChecked?: boolean;
  /** Characters drawn at half size, level with the top of the digits. */
  raised?: string;
  /** Units added after each digit. */
  digitGap?: number;
}

const RAISED_SCALE = 0.5;
/** Most text is made of these. They are fitted first and most closely, and each is drawn in as few parts as it can be. */
const WORD_CHARACTER = /[a-z\d]/i;
/** In capitals' heights: the most by which a round letter overshoots a flat one. */
const OVERSHOOT = 0.02;

/** Each polygon has its shape's corner at the origin, so that equal ones can be shared. */
export function partsOf(shape: Polygon[], scale: number, lift: number, tolerance: number): Part[] {
  // Scaling about the shape's own corner rounds an accent the same way over every letter.
  const { left, bottom } = boundsOf(shape.flat());
  const contours = shape.map((contour) => {
    const scaled = contour.map(([x, y]): Point => [
      Math.round((x - left) * scale * 64) / 64,
      Math.round((bottom - y) * scale * 64) / 64,
    ]);
    return simplifyContour(scaled, tolerance);
  });
  const at = { x: Math.round(left * scale), y: Math.round(-bottom * scale - lift) };
  // Rounding can leave nothing of a speck.
  const solid = contours.filter((contour) => contour.length > 2);
  return (solid.length > 0 ? fillablePolygons(solid) : []).map((polygon) => ({ polygon, ...at }));
}

function missingBox(height: number): { contours: Polygon[]; advance: number } {
  const frame = (inset: number): Polygon => [
    [height * 0.1 + inset, inset],
    [height * 0.7 - inset, inset],
    [height * 0.7 - inset, height - inset],
    [height * 0.1 + inset, height - inset],
  ];
  return { contours: [frame(0).reverse(), frame(height * 0.1)], advance: height * 0.8 };
}

/** Trims a glyph's overshoot past each of some heights, which in one bit only makes a line of text uneven. */
function levelled(contours: Polygon[], heights: number[], overshoot: number): Polygon[] {
  return contours.map((contour) => {
    const { top, bottom } = boundsOf(contour);
    const highest = heights.find((height) => bottom > height && bottom <= height + overshoot) ?? Infinity;
    const lowest = top >= -overshoot ? 0 : -Infinity;
    return contour.map(([x, y]): Point => [x, Math.min(Math.max(y, lowest), highest)]);
  });
}

function traceGlyph(font: Font, character: string, spec: OutlineSpec, library: ShapeLibrary): Glyph {
  const source = font.glyphForCodePoint(character.charCodeAt(0));
  const { contours, advance } =
    character === MISSING
      ? missingBox(font.capHeight)
      : { contours: flatten(source.path.commands), advance: source.advanceWidth };
  const isRaised = spec.raised?.includes(character);
  const scale = (spec.capHeight / font.capHeight) * (isRaised ? RAISED_SCALE : 1);
  // A raised glyph hangs from the top of the digits by its own highest point.
  const lift = isRaised && contours.length > 0 ? spec.capHeight - source.bbox.maxY * scale : 0;
  // Round digits overshoot flat ones by a fraction of a pixel, which in one bit only makes them uneven.
  const level = (contour: Polygon): Polygon => contour.map(([x, y]) => [x, Math.min(Math.max(y, 0), font.capHeight)]);
  const evened = /\d/.test(character) ? contours.map(level) : contours;
  const { tolerance } = spec;
  let parts: Part[];
  if (typeof tolerance === "number") {
    parts = groupShapes(evened).flatMap((shape) => partsOf(shape, scale, lift, tolerance));
  } else {
    const heights = [font.capHeight, font.xHeight];
    const trimmed = /\p{L}/u.test(character) ? levelled(evened, heights, OVERSHOOT * font.capHeight) : evened;
    const inUnits = trimmed.map((contour) => contour.map(([x, y]): Point => [x * scale, -y * scale - lift]));
    const isWord = WORD_CHARACTER.test(character);
    parts = library.partsOf(inUnits, isWord ? tolerance.words : tolerance.signs, !isWord);
  }
  const glyph = withinAdvance({ parts, advance: Math.max(1, Math.round(advance * scale)) });
  return /\d/.test(character) ? { ...glyph, advance: glyph.advance + (spec.digitGap ?? 0) } : glyph;
}

/** Widens a glyph that overhangs its neighbours, so that text never inks outside its measured box. */
export function withinAdvance(glyph: Glyph): Glyph {
  if (glyph.parts.length === 0) return glyph;
  const { left, right } = boundsOf(placedPoints(glyph));
  const shift = Math.max(0, Math.ceil(-left));
  return {
    parts: glyph.parts.map((part) => ({ ...part, x: part.x + shift })),
    advance: Math.max(glyph.advance, Math.ceil(right)) + shift,
  };
}

/** Compiles a TrueType font to polygons that the label can draw at any size. */
export function compileOutlineFont(spec: OutlineSpec, repertoire: Repertoire): string {
  // Loaded here, because most runs find their fonts in the cache.
  const fontkit: typeof import("fontkit") = createRequire(import.meta.url)("fontkit");
  const font = fontkit.create(readFileSync(spec.path)) as Font;
  const codes = codeRange(repertoire);
  const library = new ShapeLibrary();
  // Signs are put together from letters and from simpler signs, so those come first.
  const rank = (character: string): number =>
    WORD_CHARACTER.test(character)
      ? 0
      : font.glyphForCodePoint(character.charCodeAt(0)).path.commands.filter(({ command }) => command === "moveTo")
          .length;
  const inOrder = [...repertoire].sort(([, a], [, b]) => rank(a) - rank(b));
  const traced = new Map(inOrder.map(([code, character]) => [code, traceGlyph(font, character, spec, library)]));
  const glyphs = codes.map((code): Glyph => traced.get(code) ?? { parts: [], advance: 0 });
  const { top, bottom } = boundsOf(glyphs.flatMap(placedPoints));
  const ascent = Math.ceil(-top);
  return packFont({
    scalable: true,
    firstCode: codes[0],
    capHeight: spec.capHeight,
    ascent,
    descent: Math.ceil(bottom),
    advances: glyphs.map(({ advance }) => advance),
    glyphBytes: encodeGlyphs(glyphs, ascent, { isInImage: true, fillsGaps: spec.isChecked }),
  });
}
