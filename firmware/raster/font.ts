import type { Attachment } from "../api.js";
import type { ByRole, Face, Faces } from "../layout/display-list.js";
import type { Canvas, GraphicsFactory, Measure } from "../types/natives.js";

// The font format is described in docs/formats.md.
export const FONT_FORMAT_VERSION = 1;
export const FONT_HEADER_BYTES = 7;

// Where each number of the header is.
export const IS_SCALABLE = 1;
export const FIRST_CODE = 2;
export const CODE_COUNT = 3;
export const CAP_HEIGHT = 4;
export const ASCENT = 5;
const DESCENT = 6;

export interface Font extends Face {
  /** An attachment's stops short of its glyphs, because slicing a string that is in RAM copies it. */
  file: string;
  firstCode: number;
  advances: string;
  ruler: Canvas;
}

/** Espruino adds up the advances natively, and never looks at the glyphs to do so. */
function measure(this: Font, text: string): Measure {
  return this.ruler.setFontCustom(this.file, this.firstCode, this.advances, 1).stringMetrics(text);
}

/** Opens an image's font files. */
export function openFonts(graphics: GraphicsFactory, files: ByRole<string>): Faces {
  const ruler = graphics.createArrayBuffer(8, 1, 1, { msb: true });
  const open = (file: string, attachment?: Attachment): Font => {
    if (file.charCodeAt(0) != FONT_FORMAT_VERSION) throw new Error("unknown font format " + file.charCodeAt(0));
    return {
      scalable: file.charCodeAt(IS_SCALABLE),
      capHeight: file.charCodeAt(CAP_HEIGHT),
      ascent: file.charCodeAt(ASCENT),
      descent: file.charCodeAt(DESCENT),
      firstCode: file.charCodeAt(FIRST_CODE),
      advances: file.slice(FONT_HEADER_BYTES, FONT_HEADER_BYTES + file.charCodeAt(CODE_COUNT)),
      file,
      attachment,
      ruler,
      measure,
    };
  };
  return {
    priceFace: open(files.priceFace),
    nameFace: open(files.nameFace),
    detailFace: open(files.detailFace),
    barcodeFace: open(files.barcodeFace),
    openAttached: open,
  };
}
