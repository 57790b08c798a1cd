import type { ByRole, Face } from "../layout/display-list.js";
import type { Canvas, GraphicsFactory, Measure, Utilities } from "../types/natives.js";

// The font format is described in docs/fonts.md.
export const FONT_FORMAT_VERSION = 1;
export const FONT_HEADER_BYTES = 7;

/** A face with its glyphs. The strings are slices of the font file, so they stay in flash. */
export interface Font extends Face {
  firstCode: number;
  advances: string;
  glyphs: string;
  /** `glyphs` again, for reading points in place. */
  glyphBuffer: ArrayBuffer;
  ruler: Canvas;
}

// Espruino adds up the advances natively, and never looks at the glyphs to do so. A closure for each font would
// keep 25 more blocks alive.
function measure(this: Font, text: string): Measure {
  return this.ruler.setFontCustom(this.glyphs, this.firstCode, this.advances, 1).stringMetrics(text);
}

function openFont(ruler: Canvas, utilities: Utilities, file: string): Font {
  const header = new Uint8Array(utilities.toArrayBuffer(file));
  if (header[0] != FONT_FORMAT_VERSION) throw new Error("unknown font format " + header[0]);
  const firstCode = header[2];
  const advances = file.slice(FONT_HEADER_BYTES, FONT_HEADER_BYTES + header[3]);
  const glyphs = file.slice(FONT_HEADER_BYTES + header[3]);
  return {
    scalable: header[1] > 0,
    capHeight: header[4],
    ascent: header[5],
    descent: header[6],
    firstCode,
    advances,
    glyphs,
    glyphBuffer: utilities.toArrayBuffer(glyphs),
    ruler,
    measure,
  };
}

/**
 * Opens an image's font files.
 * @ownsHelpers
 */
export function openFonts(graphics: GraphicsFactory, utilities: Utilities, files: ByRole<string>): ByRole<Font> {
  const ruler = graphics.createArrayBuffer(8, 1, 1, { msb: true });
  return {
    priceFace: openFont(ruler, utilities, files.priceFace),
    nameFace: openFont(ruler, utilities, files.nameFace),
    detailFace: openFont(ruler, utilities, files.detailFace),
    barcodeFace: openFont(ruler, utilities, files.barcodeFace),
  };
}
