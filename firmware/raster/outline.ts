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
const UNMOVED_BIT = UNMOVED_FLAG - REPEAT_FLAG;
/** Of a repeat's first byte. With its second, they say where its polygon is. */
const HIGH_OFFSET_BITS = UNMOVED_BIT - 1;
/** A move or a scale is stored this much too high, so that it can be negative. */
const BIAS = 128;

// Where each number of a `Matrix` is.
const SCALE_X = 0;
const SCALE_Y = 3;
const SHIFT_X = 4;
const SHIFT_Y = 5;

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
  const ascent = font.charCodeAt(ASCENT) * scale;
  // This puts the baseline on a whole pixel.
  const drop = (Math.ceil(ascent) - ascent) * STEPS_PER_PIXEL;
  const toCanvas = [1 / STEPS_PER_PIXEL, 0, 0, 1 / STEPS_PER_PIXEL, 0, y + SAMPLING_SHIFT];
  const firstCode = font.charCodeAt(FIRST_CODE);
  const transform = canvas.transformVertices;
  let pen = 0;
  for (let index = 0; index < text.length; index++) {
    const glyph = text.charCodeAt(index) - firstCode;
    toCanvas[SHIFT_X] = x + SAMPLING_SHIFT + Math.floor(pen * scale);
    pen += font.charCodeAt(FONT_HEADER_BYTES + glyph);
    // A table gives where each glyph's parts start, in two bytes.
    const entry = 2 * glyph;
    const end = (bytes[entry + 2] << 8) | bytes[entry + 3];
    let at = (bytes[entry] << 8) | bytes[entry + 1];
    while (at < end) {
      const toSteps = [steps, 0, 0, steps, 0, drop];
      let polygon = at;
      const head = bytes[at++];
      if (head < REPEAT_FLAG) at += 2 * head;
      else {
        polygon = ((head & HIGH_OFFSET_BITS) << 8) | bytes[at++];
        if (!(head & UNMOVED_BIT)) {
          toSteps[SHIFT_X] = (bytes[at++] - BIAS) * steps;
          toSteps[SHIFT_Y] += (bytes[at++] - BIAS) * steps;
        }
        if (head >= SCALED_FLAG) {
          toSteps[SCALE_X] *= (bytes[at++] - BIAS) / SCALE_STEPS;
          toSteps[SCALE_Y] *= (bytes[at++] - BIAS) / SCALE_STEPS;
          toSteps[SHIFT_X] += PIVOT_X * (steps - toSteps[SCALE_X]);
          toSteps[SHIFT_Y] += PIVOT_Y * (steps - toSteps[SCALE_Y]);
        }
      }
      // A polygon is a count of points, and then the points.
      const points = new Uint8Array(glyphs, polygon + 1, 2 * bytes[polygon]);
      const snapped = new Int16Array(transform(points, toSteps));
      canvas.fillPoly(transform(snapped, toCanvas));
    }
  }
}
