// Draws one item of a packed list.
import { QR_QUIET_MODULES, STRIKE_OVERHANG } from "../layout/display-list.js";
import type { Canvas, Utilities } from "../types/natives.js";
import { ASCENT, CAP_HEIGHT, CODE_COUNT, FIRST_CODE, FONT_HEADER_BYTES, IS_SCALABLE } from "./font.js";
import { drawOutlineText } from "./outline.js";
import { BARS, HEIGHT, KIND, NUMBERS_AN_ITEM, QR, SIZE, STRUCK, WIDTH, type PackedList } from "./packed-list.js";

const MOST_FONT_SCALE = 63;
// A font one pixel tall, with a glyph for each digit from "1" that a run can be.
const BAR_PIXELS = "\x01\x6e\xf0";
const BAR_WIDTHS = "\0\x01\x02\x03\x02\x03\x04\x05";
const CODE_OF_1 = 49;
const CODE_OF_A = 65;

/**
 * The runs are text in a font one pixel tall, which is stretched. Each bar takes one module of the space before it,
 * because Espruino skips a glyph that starts in a band's last column.
 */
function drawBars(canvas: Canvas, runs: string, module: number, x: number, y: number, height: number): void {
  // Only `setFont` scales the two ways apart. It first calls the method that its name gives, so that does nothing.
  canvas.setFontB = Math.floor;
  canvas.setFontCustom(BAR_PIXELS, CODE_OF_1, BAR_WIDTHS, 1);
  for (let done = 0; done < height; done += MOST_FONT_SCALE) {
    canvas.setFont("B:" + module + "x" + (height - done)).drawString(runs, x - module, y + done);
  }
}

/** It slants, because a level line turns a 0 into an 8. */
function drawStrike(canvas: Canvas, x: number, baseline: number, width: number, capHeight: number): void {
  const steps = capHeight - 2 - (capHeight >> 3);
  for (let step = 0; step < steps; step++) {
    const bottom = baseline - 2 - step;
    canvas.fillRect(
      x + Math.floor((width * step) / steps),
      bottom - (capHeight >> 4),
      x + Math.ceil((width * (step + 1)) / steps) - 1,
      bottom,
    );
  }
}

/** `at` is where its numbers start, and (x, y) the top left of its box. */
export function drawItem(
  canvas: Canvas,
  utilities: Utilities,
  list: PackedList,
  at: number,
  x: number,
  y: number,
): void {
  const numbers = list.numbers;
  const kind = numbers[at + KIND];
  const size = numbers[at + SIZE];
  const width = numbers[at + WIDTH];
  const height = numbers[at + HEIGHT];
  const index = at / NUMBERS_AN_ITEM;
  const content = list.contents[index];
  const font = list.fonts[index];
  if (font) {
    const glyphs = list.glyphs[index] || font.slice(FONT_HEADER_BYTES + font.charCodeAt(CODE_COUNT));
    if (kind & STRUCK) {
      drawStrike(canvas, x, y + Math.ceil(font.charCodeAt(ASCENT) * (size / font.charCodeAt(CAP_HEIGHT))), width, size);
      x += STRIKE_OVERHANG;
    }
    if (font.charCodeAt(IS_SCALABLE)) {
      drawOutlineText(canvas, font, utilities.toArrayBuffer(glyphs), content, x, y, size);
    } else {
      canvas.setFontCustom(glyphs, font.charCodeAt(FIRST_CODE), font.slice(FONT_HEADER_BYTES), height);
      canvas.drawString(content, x, y);
    }
  } else if (kind == BARS) {
    drawBars(canvas, content, size, x, y, height);
  } else if (kind == QR) {
    // It is one glyph of a scaled font, because `drawImage` scales unevenly.
    const quiet = QR_QUIET_MODULES * size;
    // A quotient is a float to Espruino, which takes only an integer here.
    const modules = ((width - 2 * quiet) / size) | 0;
    canvas
      .setFontCustom(content, CODE_OF_A, modules + 1, modules + (size << 8))
      .drawString("A", x + quiet - size, y + quiet);
  } else {
    canvas.fillRect(x, y, x + width - 1, y + height - 1);
  }
}
