import type { ByRole, Face, Faces } from "../layout/display-list.js";
import type { Canvas, GraphicsFactory, Measure, Utilities } from "../types/natives.js";

// The font format is described in docs/fonts.md.
export const FONT_FORMAT_VERSION = 1;
export const FONT_HEADER_BYTES = 7;

/** All that drawing needs of a font. The strings are slices of the font file, so they stay in flash. */
export interface Shapes {
  scalable: boolean;
  capHeight: number;
  ascent: number;
  firstCode: number;
  advances: string;
  glyphs: string;
  /** `glyphs` again, for reading points in place. */
  glyphBuffer: ArrayBuffer;
}

export interface Font extends Face {
  shapes: Shapes;
  ruler: Canvas;
}

// Espruino adds up the advances natively, and never looks at the glyphs to do so. A closure for each font would
// keep 25 more blocks alive.
function measure(this: Font, text: string): Measure {
  const shapes = this.shapes;
  return this.ruler.setFontCustom(shapes.glyphs, shapes.firstCode, shapes.advances, 1).stringMetrics(text);
}

/** Opens a font file. Its glyphs may come apart from it, because slicing a string that is in RAM copies it. */
function openFont(ruler: Canvas, utilities: Utilities, file: string, glyphs?: string): Font {
  const header = new Uint8Array(utilities.toArrayBuffer(file));
  if (header[0] != FONT_FORMAT_VERSION) throw new Error("unknown font format " + header[0]);
  const firstCode = header[2];
  const advances = file.slice(FONT_HEADER_BYTES, FONT_HEADER_BYTES + header[3]);
  glyphs = glyphs || file.slice(FONT_HEADER_BYTES + header[3]);
  const scalable = header[1] > 0;
  const capHeight = header[4];
  const ascent = header[5];
  const glyphBuffer = utilities.toArrayBuffer(glyphs);
  return {
    scalable,
    capHeight,
    ascent,
    descent: header[6],
    shapes: { scalable, capHeight, ascent, firstCode, advances, glyphs, glyphBuffer },
    ruler,
    measure,
  };
}

/** Opens an image's font files. */
export function openFonts(graphics: GraphicsFactory, utilities: Utilities, files: ByRole<string>): Faces {
  const ruler = graphics.createArrayBuffer(8, 1, 1, { msb: true });
  const open = (file: string, glyphs?: string): Font => openFont(ruler, utilities, file, glyphs);
  return {
    priceFace: open(files.priceFace),
    nameFace: open(files.nameFace),
    detailFace: open(files.detailFace),
    barcodeFace: open(files.barcodeFace),
    openAttached: open,
  };
}
