import { readFileSync } from "node:fs";
import * as fontkit from "fontkit";
import { MISSING } from "../../firmware/raster/charset.js";
import { REPEAT_FLAG } from "../../firmware/raster/outline.js";
import { codeRange, packFont, type Repertoire } from "./font-file.js";
import { boundsOf, fillablePolygons, flatten, groupShapes, simplifyContour } from "./polygons.js";
import type { Point, Polygon } from "./polygons.js";

export interface OutlineSpec {
  kind: "outline";
  path: string;
  /** Units to a capital's height: as many as lets every coordinate fit a byte. */
  capHeight: number;
  /** How far, in units, a polygon may stray from its curve. */
  tolerance: number;
  /** Characters drawn at half size, level with the top of the digits. */
  raised?: string;
  /** Units added after each digit. */
  digitGap?: number;
}

/** A polygon, with its corner at the origin so that equal ones can be shared, and where it goes. */
interface Part {
  polygon: Polygon;
  x: number;
  y: number;
}

/** Coordinates run right from the pen and down from the baseline. */
export interface Glyph {
  parts: Part[];
  advance: number;
}

const RAISED_SCALE = 0.5;

function moved(polygon: Polygon, right: number, down: number): Polygon {
  return polygon.map(([x, y]): Point => [x + right, y + down]);
}

export function placedPoints(glyph: Glyph): Point[] {
  return glyph.parts.flatMap(({ polygon, x, y }) => moved(polygon, x, y));
}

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
  return { contours: [frame(0), frame(height * 0.1).reverse()], advance: height * 0.8 };
}

function traceGlyph(font: fontkit.Font, character: string, spec: OutlineSpec): Glyph {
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
  const parts = groupShapes(/\d/.test(character) ? contours.map(level) : contours).flatMap((shape) =>
    partsOf(shape, scale, lift, spec.tolerance),
  );
  const glyph = withinAdvance({ parts, advance: Math.max(1, Math.round(advance * scale)) });
  return /\d/.test(character) ? { ...glyph, advance: glyph.advance + (spec.digitGap ?? 0) } : glyph;
}

/** Widens a glyph that overhangs its neighbours, so that text never inks outside its measured box. */
export function withinAdvance(glyph: Glyph): Glyph {
  if (glyph.parts.length === 0) return glyph;
  const { left, right } = boundsOf(placedPoints(glyph));
  const shift = Math.max(0, -left);
  return {
    parts: glyph.parts.map((part) => ({ ...part, x: part.x + shift })),
    advance: Math.max(glyph.advance, right) + shift,
  };
}

export function encodeGlyphs(glyphs: Glyph[], ascent: number): number[] {
  const indexBytes = 2 * (glyphs.length + 1);
  const starts: number[] = [];
  const body: number[] = [];
  const firstUses = new Map<string, Part & { offset: number }>();
  for (const { parts } of glyphs) {
    starts.push(indexBytes + body.length);
    for (const part of parts) {
      const first = firstUses.get(String(part.polygon));
      const shift = first ? [part.x - first.x, part.y - first.y] : [];
      if (first && shift.every((distance) => Math.abs(distance) < 128)) {
        body.push(REPEAT_FLAG + (first.offset >> 8), first.offset & 0xff, ...shift.map((distance) => distance + 128));
      } else {
        firstUses.set(String(part.polygon), { ...part, offset: indexBytes + body.length });
        body.push(part.polygon.length, ...moved(part.polygon, part.x, part.y + ascent).flat());
      }
    }
  }
  starts.push(indexBytes + body.length);
  return [...starts.flatMap((start) => [start >> 8, start & 0xff]), ...body];
}

/** Compiles a TrueType font to polygons that the label can draw at any size. */
export function compileOutlineFont(spec: OutlineSpec, repertoire: Repertoire): string {
  const font = fontkit.create(readFileSync(spec.path)) as fontkit.Font;
  const codes = codeRange(repertoire);
  const glyphs = codes.map((code): Glyph => {
    const character = repertoire.get(code);
    return character === undefined ? { parts: [], advance: 0 } : traceGlyph(font, character, spec);
  });
  const { top, bottom } = boundsOf(glyphs.flatMap(placedPoints));
  return packFont({
    scalable: true,
    firstCode: codes[0],
    capHeight: spec.capHeight,
    ascent: -top,
    descent: bottom,
    advances: glyphs.map(({ advance }) => advance),
    glyphBytes: encodeGlyphs(glyphs, -top),
  });
}
