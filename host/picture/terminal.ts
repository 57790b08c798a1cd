// Draws a picture in Braille characters, whose two by four dots are about square in a terminal.
import { BLACK_PIXEL, drawPicture, RED_PIXEL, WHITE_PIXEL, type Picture } from "./picture.js";

const BLANK_BRAILLE = 0x2800;
/** The bit of each dot, row by row. */
const DOT_BITS = [0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80];
const [DOTS_ACROSS, DOTS_DOWN] = [2, 4];
const FRAME_CELLS = 2;
/** Under a half, so that thin strokes outlast shrinking. */
const LEAST_INK = 0.4;
const BLACK_ON_WHITE = "\x1b[38;5;16;48;5;231m";
const RED_ON_WHITE = "\x1b[38;5;160;48;5;231m";
const PLAIN = "\x1b[0m";

export interface Room {
  columns: number;
  rows: number;
  hasColours: boolean;
}

/** The pixels that one dot covers along one side, each with the share of the dot that it takes. */
function coveredBy(dot: number, step: number, end: number): [pixel: number, share: number][] {
  const [from, to] = [dot * step, Math.min(end, (dot + 1) * step)];
  return Array.from({ length: Math.ceil(to) - Math.floor(from) }, (_, index) => {
    const pixel = Math.floor(from) + index;
    return [pixel, (Math.min(to, pixel + 1) - Math.max(from, pixel)) / step];
  });
}

function shrink({ width, height, pixels }: Picture, step: number): Picture {
  return drawPicture(Math.round(width / step), Math.round(height / step), (x, y) => {
    const shares = [0, 0, 0];
    for (const [row, down] of coveredBy(y, step, height))
      for (const [column, across] of coveredBy(x, step, width)) shares[pixels[row * width + column]] += down * across;
    if (shares[BLACK_PIXEL] + shares[RED_PIXEL] < LEAST_INK) return WHITE_PIXEL;
    return shares[RED_PIXEL] > shares[BLACK_PIXEL] ? RED_PIXEL : BLACK_PIXEL;
  });
}

function cellAt({ width, height, pixels }: Picture, left: number, top: number): { text: string; isRed: boolean } {
  let [bits, redLead] = [0, 0];
  for (const [index, bit] of DOT_BITS.entries()) {
    const [x, y] = [left + (index % DOTS_ACROSS), top + Math.floor(index / DOTS_ACROSS)];
    const pixel = x < width && y < height ? pixels[y * width + x] : WHITE_PIXEL;
    if (pixel === WHITE_PIXEL) continue;
    bits |= bit;
    redLead += pixel === RED_PIXEL ? 1 : -1;
  }
  return { text: String.fromCharCode(BLANK_BRAILLE + bits), isRed: redLead > 0 };
}

/** Lines that show a picture in a frame, a dot to a pixel or shrunk to fit the room. */
export function terminalLines(picture: Picture, { columns, rows, hasColours }: Room): string[] {
  const dotsIn = (cells: number, dots: number): number => Math.max(1, cells - FRAME_CELLS) * dots;
  const step = Math.max(1, picture.width / dotsIn(columns, DOTS_ACROSS), picture.height / dotsIn(rows, DOTS_DOWN));
  const dots = shrink(picture, step);
  const across = Math.ceil(dots.width / DOTS_ACROSS);
  const lines = Array.from({ length: Math.ceil(dots.height / DOTS_DOWN) }, (_, row) => {
    let [line, colour] = ["", ""];
    for (let column = 0; column < across; column++) {
      const { text, isRed } = cellAt(dots, column * DOTS_ACROSS, row * DOTS_DOWN);
      const wanted = isRed ? RED_ON_WHITE : BLACK_ON_WHITE;
      if (hasColours && wanted !== colour) line += colour = wanted;
      line += text;
    }
    return `│${line}${hasColours ? PLAIN : ""}│`;
  });
  return [`┌${"─".repeat(across)}┐`, ...lines, `└${"─".repeat(across)}┘`];
}
