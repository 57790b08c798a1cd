import { QR_QUIET_MODULES, RED, STRIKE_OVERHANG, type Page } from "../layout/display-list.js";
import { ceil, floor, min } from "../math.js";
import type { Panel, Polarity } from "../panel/panel.js";
import type { Canvas, GraphicsFactory, Utilities } from "../types/natives.js";
import { ASCENT, CAP_HEIGHT, CODE_COUNT, FIRST_CODE, FONT_HEADER_BYTES, IS_SCALABLE } from "./font.js";
import { drawOutlineText } from "./outline.js";
import {
  BARS,
  HEIGHT,
  INK,
  KIND,
  NUMBERS_AN_ITEM,
  QR,
  REVERSED,
  SIZE,
  STRUCK,
  TO_EXTENT,
  WIDTH,
  Y,
} from "./packed-list.js";
import type { PackedList } from "./packed-list.js";

/** A panel as the shopper sees it. */
export function pageOf(panel: Panel): Page {
  const sideways = panel.quarterTurns & 1;
  return {
    width: sideways ? panel.gates : panel.sources,
    height: sideways ? panel.sources : panel.gates,
    hasRed: panel.hasRed,
  };
}

function drawBars(canvas: Canvas, runs: string, module: number, x: number, top: number, bottom: number): void {
  for (let run = 0; run < runs.length; run += 2) {
    const end = x + module * +runs[run];
    canvas.fillRect(x, top, end - 1, bottom);
    x = end + module * +runs[run + 1];
  }
}

/** It slants, because a level line turns a 0 into an 8. */
function drawStrike(canvas: Canvas, x: number, baseline: number, width: number, capHeight: number): void {
  const steps = capHeight - 2 - (capHeight >> 3);
  for (let step = 0; step < steps; step++) {
    const bottom = baseline - 2 - step;
    canvas.fillRect(
      x + floor((width * step) / steps),
      bottom - (capHeight >> 4),
      x + ceil((width * (step + 1)) / steps) - 1,
      bottom,
    );
  }
}

function drawItem(canvas: Canvas, utilities: Utilities, list: PackedList, index: number, x: number, y: number): void {
  const at = index * NUMBERS_AN_ITEM;
  const kind = list.numbers[at + KIND];
  const size = list.numbers[at + SIZE];
  const width = list.numbers[at + WIDTH];
  const height = list.numbers[at + HEIGHT];
  const content = list.contents[index];
  const font = list.fonts[index];
  if (font) {
    const header = new Uint8Array(utilities.toArrayBuffer(font));
    const glyphs = list.glyphs[index] || font.slice(FONT_HEADER_BYTES + header[CODE_COUNT]);
    const scale = size / header[CAP_HEIGHT];
    if (kind & STRUCK) {
      drawStrike(canvas, x, y + ceil(header[ASCENT] * scale), width, size);
      x += STRIKE_OVERHANG;
    }
    if (header[IS_SCALABLE]) drawOutlineText(canvas, header, utilities.toArrayBuffer(glyphs), content, x, y, scale);
    else
      canvas.setFontCustom(glyphs, header[FIRST_CODE], font.slice(FONT_HEADER_BYTES), height).drawString(content, x, y);
  } else if (kind == BARS) {
    drawBars(canvas, content, size, x, y, y + height - 1);
  } else if (kind == QR) {
    // It is one glyph of a scaled font, because `drawImage` scales unevenly.
    const quiet = QR_QUIET_MODULES * size;
    // A quotient is a float to Espruino, which takes only an integer here.
    const modules = ((width - 2 * quiet) / size) | 0;
    canvas.setFontCustom(content, 65, modules + 1, modules + (size << 8)).drawString("A", x + quiet - size, y + quiet);
  } else {
    canvas.fillRect(x, y, x + width - 1, y + height - 1);
  }
}

/** The controller's rows from `firstRow` up to, and without, `endRow`. */
export interface RowRange {
  firstRow: number;
  endRow: number;
}

/** Hands over one ink's plane. Each band is a view from the start of one buffer. */
export type Paint = (list: PackedList, ink: number, range?: RowRange) => void;

/** Paints display lists in the controller's own row order, through one buffer of at most `bandBytes`. */
export function createPainter(
  graphics: GraphicsFactory,
  utilities: Utilities,
  panel: Panel & Polarity,
  bandBytes: number,
  write: (band: Uint8Array) => void,
): Paint {
  // Espruino packs rows end to end, but controllers start each row on a new byte.
  const rowBits = (panel.sources + 7) & ~7;
  const fitting = min(panel.gates, floor((bandBytes * 8) / rowBits));
  // Eight rows of 9-bit words end on a whole byte, so a 3-wire bus can stay in hardware between bands.
  const bandRows = fitting < panel.gates && fitting > 8 ? fitting & ~7 : fitting;
  const turns = panel.quarterTurns;
  // An item's X comes just before its Y, so this also chooses between the two.
  const sideways = turns & 1;
  // These two rotations count from the padded end of a row.
  const across = turns == 1 || turns == 2 ? rowBits - panel.sources : 0;
  const canvas = graphics.createArrayBuffer(rowBits, bandRows, 1, { msb: true }).setRotation(turns);
  let listInBuffer: PackedList | undefined;
  let inkInBuffer: number | undefined;

  return (list: PackedList, ink: number, range?: RowRange): void => {
    // To both controllers a 1 is white in the black plane, and red in the red one.
    const inkBit = (ink == RED ? !panel.flipsRed : panel.flipsBlack) ? 1 : 0;
    const endRow = range ? range.endRow : panel.gates;
    const numbers = list.numbers;
    canvas.setBgColor(1 - inkBit);
    for (let firstRow = range ? range.firstRow : 0; firstRow < endRow; firstRow += bandRows) {
      const along = turns < 2 ? -firstRow : firstRow + bandRows - panel.gates;
      if (range || bandRows < panel.gates || ink != inkInBuffer || list !== listInBuffer) {
        canvas.clear();
        for (let at = 0; at < numbers.length; at += NUMBERS_AN_ITEM) {
          const start = numbers[at + Y - sideways] + along;
          if (start < bandRows && start + numbers[at + (Y + TO_EXTENT) - sideways] > 0 && numbers[at + INK] == ink) {
            const side = numbers[at + sideways] + across;
            canvas.setColor(numbers[at + KIND] & REVERSED ? 1 - inkBit : inkBit);
            drawItem(canvas, utilities, list, at / NUMBERS_AN_ITEM, sideways ? start : side, sideways ? side : start);
          }
        }
      }
      write(new Uint8Array(canvas.buffer, 0, (min(bandRows, endRow - firstRow) * rowBits) / 8));
    }
    listInBuffer = range ? undefined : list;
    inkInBuffer = ink;
  };
}
