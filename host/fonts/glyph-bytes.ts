// Writes outline glyphs in the format of docs/formats.md.
import {
  PIVOT_X,
  PIVOT_Y,
  REPEAT_FLAG,
  SCALE_STEPS,
  SCALED_FLAG,
  UNMOVED_FLAG,
} from "../../firmware/raster/outline.js";
import type { Point, Polygon } from "./polygons.js";

/** A polygon, which is scaled about the origin and then moved by (x, y). */
export interface Part {
  polygon: Polygon;
  x: number;
  y: number;
  scale?: Point;
  /** Other parts are copies of it, so it is stored even if one of them comes first. */
  isOriginal?: boolean;
}

/** Coordinates run right from the pen and down from the baseline. */
export interface Glyph {
  parts: Part[];
  advance: number;
}

/** A part whose points are in the file. */
interface Stored extends Part {
  offset: number;
}

const REPEAT_BYTES = 4;
const SCALED_BYTES = 6;
/** A repeat holds an offset below this. */
const MOST_GLYPH_BYTES = (UNMOVED_FLAG - REPEAT_FLAG) << 8;

function pointsOf({ polygon, x, y, scale: [across, down] = [1, 1] }: Part): Polygon {
  return polygon.map((point): Point => [point[0] * across + x, point[1] * down + y]);
}

export function placedPoints(glyph: Glyph): Point[] {
  return glyph.parts.flatMap(pointsOf);
}

function polygonBytes(part: Part, ascent: number): number[] {
  return [part.polygon.length, ...pointsOf(part).flatMap(([x, y]) => [Math.round(x), Math.round(y) + ascent])];
}

function shapeOf({ polygon, scale }: Part): string {
  return `${polygon} ${scale ?? ""}`;
}

/** The bytes that draw `part` from a stored polygon, unless it is too far away. */
function repeatBytes(part: Part, stored: Stored | undefined, ascent: number, isInImage: boolean): number[] | undefined {
  if (!stored) return undefined;
  const scale = stored.scale ? undefined : part.scale;
  const [across, down] = scale ?? [1, 1];
  const shift = [
    Math.round(part.x + across * (PIVOT_X - stored.x) + 128 - PIVOT_X),
    Math.round(part.y + ascent + down * (PIVOT_Y - stored.y - ascent) + 128 - PIVOT_Y),
  ];
  if (shift.some((byte) => byte < 1 || byte > 255)) return undefined;
  if (isInImage && !scale && shift.every((byte) => byte === 128))
    return [UNMOVED_FLAG + (stored.offset >> 8), stored.offset & 0xff];
  const steps = (scale ?? []).map((by) => by * SCALE_STEPS + 128);
  return [(scale ? SCALED_FLAG : REPEAT_FLAG) + (stored.offset >> 8), stored.offset & 0xff, ...shift, ...steps];
}

/** The runs of bytes in the index that only missing glyphs would read. */
function gapsIn(glyphs: Glyph[]): { offset: number; length: number }[] {
  const marks = glyphs.map(({ advance }) => (advance ? "#" : ".")).join("");
  return [...marks.matchAll(/(?<=\.)\.+/g)].map(({ index, 0: run }) => ({ offset: 2 * index, length: 2 * run.length }));
}

interface Encoding {
  /** The font goes with the code that draws it, so it may use parts that labels with other images lack. */
  isInImage?: boolean;
  /** A code that the font lacks must then never be drawn. */
  fillsGaps?: boolean;
}

/** The index and the glyphs. */
export function encodeGlyphs(
  glyphs: Glyph[],
  ascent: number,
  { isInImage = false, fillsGaps }: Encoding = {},
): number[] {
  const indexBytes = 2 * (glyphs.length + 1);
  const parts = glyphs.flatMap((glyph) => glyph.parts);
  const stored = new Map<string, Stored[]>();
  const inline = new Map<Part, Stored>();
  const store = (part: Part, offset: number = 0): Stored => {
    const entry = { ...part, offset };
    stored.set(shapeOf(part), [...(stored.get(shapeOf(part)) ?? []), entry]);
    return entry;
  };
  const inGaps: Stored[] = [];
  for (const gap of fillsGaps ? gapsIn(glyphs) : []) {
    for (const part of parts.toSorted((a, b) => b.polygon.length - a.polygon.length)) {
      const { length } = polygonBytes(part, ascent);
      if (part.scale || stored.has(shapeOf(part)) || length > gap.length) continue;
      inGaps.push(store(part, gap.offset));
      gap.offset += length;
      gap.length -= length;
    }
  }
  const repeatOf = (part: Part): number[] | undefined =>
    [part, { ...part, scale: undefined }]
      .flatMap((source) => stored.get(shapeOf(source)) ?? [])
      .map((source) => repeatBytes(part, source, ascent, isInImage))
      .find((bytes) => bytes);
  const bytesOf = (part: Part): number[] => (inline.has(part) ? polygonBytes(part, ascent) : repeatOf(part)!);
  for (const part of [...parts.filter(({ isOriginal }) => isOriginal), ...parts]) {
    const repeat = repeatOf(part);
    // A scaled polygon that is used often is better stored as it is drawn.
    const uses = repeat?.length === SCALED_BYTES ? parts.filter((other) => shapeOf(other) === shapeOf(part)).length : 0;
    const isWorthStoring = polygonBytes(part, ascent).length + (uses - 1) * REPEAT_BYTES < uses * SCALED_BYTES;
    if (!inline.has(part) && (!repeat || isWorthStoring)) inline.set(part, store(part));
  }
  // A repeat may come before its polygon, so all offsets are found before any is written.
  let offset = indexBytes;
  const starts = glyphs.map((glyph) => {
    const start = offset;
    for (const part of glyph.parts) {
      if (inline.has(part)) inline.get(part)!.offset = offset;
      offset += bytesOf(part).length;
    }
    return start;
  });
  if (isInImage && offset > MOST_GLYPH_BYTES)
    throw new RangeError(`${offset} bytes of outlines are too many for a font`);
  const bytes = [...[...starts, offset].flatMap((start) => [start >> 8, start & 0xff]), ...parts.flatMap(bytesOf)];
  for (const part of inGaps) bytes.splice(part.offset, 1 + 2 * part.polygon.length, ...polygonBytes(part, ascent));
  return bytes;
}
