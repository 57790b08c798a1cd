import { readFileSync } from "node:fs";
import freetype, { type FontFace } from "@julusian/freetype2";
import { MISSING } from "../../firmware/raster/charset.js";
import { codeRange, packFont, type Repertoire } from "./font-file.js";

export interface BitmapSpec {
  kind: "bitmap";
  path: string;
  pixelsPerEm: number;
  /** The few glyphs that reach past these rows are squeezed, rather than making every glyph taller. */
  ascent: number;
  descent: number;
}

export interface Bitmap {
  rows: boolean[][];
  /** Rows above the baseline. */
  top: number;
  /** Columns from the pen. */
  left: number;
  advance: number;
}

/** Renders a character, or a glyph by its number. */
export function renderHinted(face: FontFace, glyph: string | number): Bitmap {
  const flags = { render: true, monochrome: true, loadTarget: freetype.RenderMode.MONO };
  const { bitmap, bitmapTop, bitmapLeft, metrics } =
    typeof glyph === "string" ? face.loadChar(glyph.charCodeAt(0), flags) : face.loadGlyph(glyph, flags);
  const rows = Array.from({ length: bitmap?.height ?? 0 }, (_, y) =>
    Array.from(
      { length: bitmap!.width },
      (_, x) => (bitmap!.buffer[y * bitmap!.pitch + (x >> 3)] & (128 >> (x % 8))) > 0,
    ),
  );
  return { rows, top: bitmapTop ?? 0, left: bitmapLeft ?? 0, advance: metrics.horiAdvance / 64 };
}

function emptyBox(height: number): Bitmap {
  const width = Math.ceil(height * 0.6);
  const rows = Array.from({ length: height }, (_, y) =>
    Array.from({ length: width }, (_, x) => x === 0 || y === 0 || x === width - 1 || y === height - 1),
  );
  return { rows, top: height, left: 0, advance: width + 1 };
}

/** Drops rows that repeat the one above, which shortens stems and keeps accents whole. */
export function squeeze(bitmap: Bitmap, spec: Pick<BitmapSpec, "ascent" | "descent">): Bitmap {
  const rows = [...bitmap.rows];
  let top = bitmap.top;
  // A mark that does not touch the baseline, such as the underscore, can simply move.
  if (top <= 0) top = Math.max(top, rows.length - spec.descent);
  if (top > rows.length) top = Math.min(top, spec.ascent);
  const dropRow = (from: number, to: number, otherwise: number): void => {
    const repeat = rows.findIndex((row, y) => y > from && y < to && row.join() === rows[y - 1].join());
    rows.splice(repeat < 0 ? otherwise : repeat, 1);
  };
  while (top > spec.ascent) dropRow(0, top--, 0);
  while (rows.length - top > spec.descent) dropRow(top, rows.length, rows.length - 1);
  return { ...bitmap, rows, top };
}

/**
 * A glyph's columns, top to bottom. The gap between letters comes first: `drawString` skips a glyph that starts in
 * the last column of a band, which is harmless only if that column is blank.
 */
export function columnsOf({ rows, top, advance }: Bitmap, spec: Pick<BitmapSpec, "ascent" | "descent">): boolean[][] {
  const height = spec.ascent + spec.descent;
  const blank = (): boolean[] => Array<boolean>(height).fill(false);
  const columns = (rows[0] ?? []).map((_, x) => blank().map((_, y) => rows[y - spec.ascent + top]?.[x] ?? false));
  const hasInk = (column: boolean[]): boolean => column.includes(true);
  if (!columns.some(hasInk)) return Array.from({ length: Math.max(1, advance) }, blank);
  const ink = columns.slice(columns.findIndex(hasInk), columns.findLastIndex(hasInk) + 1);
  return advance - ink.length > 2 ? [blank(), ...ink, blank()] : [blank(), ...ink];
}

export function packBits(bits: boolean[]): number[] {
  const bytes = Array<number>(Math.ceil(bits.length / 8)).fill(0);
  bits.forEach((bit, index) => (bytes[index >> 3] |= Number(bit) << (7 - (index % 8))));
  return bytes;
}

/** Compiles a TrueType font at one size, with its own hinting. */
export function compileBitmapFont(spec: BitmapSpec, repertoire: Repertoire): string {
  const face = freetype.NewMemoryFace(readFileSync(spec.path));
  face.setPixelSizes(0, spec.pixelsPerEm);
  const capHeight = renderHinted(face, "H").top;
  const codes = codeRange(repertoire);
  const glyphs = codes.map((code) => {
    const character = repertoire.get(code);
    if (character === undefined) return [];
    const bitmap = character === MISSING ? emptyBox(capHeight) : renderHinted(face, character);
    return columnsOf(squeeze(bitmap, spec), spec);
  });
  return packFont({
    scalable: false,
    firstCode: codes[0],
    capHeight,
    ascent: spec.ascent,
    descent: spec.descent,
    advances: glyphs.map((columns) => columns.length),
    glyphBytes: packBits(glyphs.flat(2)),
  });
}
