import type { Canvas } from "../types/natives.js";
import { ASCENT, CAP_HEIGHT, FIRST_CODE, FONT_HEADER_BYTES } from "./font.js";

/** A part that starts with this or more repeats another's polygon; with less, it is a count of points. */
export const REPEAT_FLAG = 128;
/** From this on, up to the next flag, the repeat is not moved. */
export const UNMOVED_FLAG = 160;
/** From this on, the repeat is also scaled about the pivot, in steps of 1/64. A negative scale mirrors it. */
export const SCALED_FLAG = 192;
export const SCALE_STEPS = 64;
export const PIVOT_X = 64;
export const PIVOT_Y = 128;

// Points are snapped to whole eighths of a pixel before they are moved into a band. `fillPoly` rounds negative
// coordinates differently from positive ones and gets the winding of an edge 1/16 px tall wrong; snapped, a glyph
// has the same pixels in every band and no streaks.
const STEPS_PER_PIXEL = 8;
// Back half a pixel to sample pixel centres, on half a step to undo truncation, back the 1/32 that `fillPoly` adds.
const SAMPLING_SHIFT = -15 / 32;

/** Draws text in an outline font with the top left of its box at (x, y), and capitals `capHeight` pixels tall. */
export function drawOutlineText(
  canvas: Canvas,
  font: string,
  glyphs: ArrayBuffer,
  text: string,
  x: number,
  y: number,
  capHeight: number,
): void {
  const bytes = new Uint8Array(glyphs);
  const scale = capHeight / font.charCodeAt(CAP_HEIGHT);
  const steps = scale * STEPS_PER_PIXEL;
  const toCanvas = [1 / STEPS_PER_PIXEL, 0, 0, 1 / STEPS_PER_PIXEL, 0, y + SAMPLING_SHIFT];
  let top = font.charCodeAt(ASCENT) * scale;
  top = (Math.ceil(top) - top) * STEPS_PER_PIXEL;
  const firstCode = font.charCodeAt(FIRST_CODE);
  const transform = canvas.transformVertices;
  let pen = 0;
  x += SAMPLING_SHIFT;
  for (let index = 0, length = text.length; index < length;) {
    let glyph = text.charCodeAt(index++) - firstCode;
    toCanvas[4] = x + Math.floor(pen * scale);
    pen += font.charCodeAt(FONT_HEADER_BYTES + glyph);
    let part = (bytes[(glyph *= 2)] << 8) | bytes[glyph + 1];
    const end = (bytes[glyph + 2] << 8) | bytes[glyph + 3];
    while (part < end) {
      let count = bytes[part++];
      let points = part;
      const toSteps = [steps, 0, 0, steps, 0, top];
      if (count < REPEAT_FLAG) part += 2 * count;
      else {
        points = ((count % (UNMOVED_FLAG - REPEAT_FLAG)) << 8) | bytes[part++];
        if (!(count & (UNMOVED_FLAG - REPEAT_FLAG))) {
          toSteps[4] = (bytes[part++] - 128) * steps;
          toSteps[5] += (bytes[part++] - 128) * steps;
          if (count >= SCALED_FLAG) {
            toSteps[4] += PIVOT_X * (steps - (toSteps[0] *= bytes[part++] / SCALE_STEPS - 128 / SCALE_STEPS));
            toSteps[5] += PIVOT_Y * (steps - (toSteps[3] *= bytes[part++] / SCALE_STEPS - 128 / SCALE_STEPS));
          }
        }
        count = bytes[points++];
      }
      const snapped = new Int16Array(transform(new Uint8Array(glyphs, points, 2 * count), toSteps));
      canvas.fillPoly(transform(snapped, toCanvas));
    }
  }
}
