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

/** An item of no more rows is taken for a rule or a bitmap font's text, which one native call draws. */
const MOST_CHEAP_ROWS = 24;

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
  const fillRect = canvas.fillRect.bind(canvas) as Canvas["fillRect"];
  const count = runs.length;
  for (let run = 0; run < count; x += module * +runs[run++]) fillRect(x, top, (x += module * +runs[run++]) - 1, bottom);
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

function drawItem(canvas: Canvas, utilities: Utilities, list: PackedList, at: number, x: number, y: number): void {
  const index = at / NUMBERS_AN_ITEM;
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

/**
 * Paints display lists in the controller's own row order, through one buffer of at most `bandBytes`. Eight rows of 9-bit
 * words end on a whole byte, so with `byEightRows` a 3-wire bus can stay in hardware between bands.
 */
export function createPainter(
  graphics: GraphicsFactory,
  utilities: Utilities,
  panel: Panel & Polarity,
  bandBytes: number,
  write: (band: Uint8Array) => void,
  byEightRows?: boolean,
): Paint {
  // Espruino packs rows end to end, but controllers start each row on a new byte.
  const rowBytes = (panel.sources + 7) >> 3;
  let bandRows = min(panel.gates, floor(bandBytes / rowBytes));
  if (byEightRows && bandRows < panel.gates && bandRows > 8) bandRows &= ~7;
  const turns = panel.quarterTurns;
  // An item's X comes just before its Y, so this also chooses between the two.
  const sideways = turns & 1;
  // These two rotations count from the padded end of a row.
  const across = turns == 1 || turns == 2 ? 8 * rowBytes - panel.sources : 0;
  const canvas = graphics.createArrayBuffer(8 * rowBytes, bandRows, 1, { msb: true }).setRotation(turns);
  let listInBuffer: PackedList | undefined;
  let inkInBuffer: number | undefined;

  return (list: PackedList, ink: number, range?: RowRange): void => {
    // To both controllers a 1 is white in the black plane, and red in the red one.
    const inkBit = (ink == RED ? !panel.flipsRed : panel.flipsBlack) ? 1 : 0;
    const endRow = range ? range.endRow : panel.gates;
    const numbers = list.numbers;
    // Past the last item, the buffer is blank and is sent as it is.
    let mustPaint = !!range || ink != inkInBuffer || list !== listInBuffer;
    let rows = 0;
    canvas.setBgColor(1 - inkBit);
    for (let firstRow = range ? range.firstRow : 0; firstRow < endRow; firstRow += rows) {
      rows = min(bandRows, endRow - firstRow);
      if (mustPaint) {
        mustPaint = false;
        canvas.clear();
        for (let at = 0, end = numbers.length; at < end; at += NUMBERS_AN_ITEM) {
          const extent = numbers[at + (Y + TO_EXTENT) - sideways];
          let start = numbers[at + Y - sideways];
          start = (turns < 2 ? start : panel.gates - start - extent) - firstRow;
          if (start + extent > 0 && numbers[at + INK] == ink) {
            mustPaint = true;
            // An item is drawn again for each band that it crosses, so this band ends early if that saves one.
            if (
              !byEightRows &&
              start < rows &&
              extent > MOST_CHEAP_ROWS &&
              start + ((extent - 1) % bandRows) >= bandRows
            )
              rows = start;
            if (start < rows) {
              const side = numbers[at + sideways] + across;
              if (turns > 1) start = bandRows - start - extent;
              canvas.setColor(numbers[at + KIND] & REVERSED ? 1 - inkBit : inkBit);
              drawItem(canvas, utilities, list, at, sideways ? start : side, sideways ? side : start);
            }
          }
        }
      }
      write(new Uint8Array(canvas.buffer, 0, rows * rowBytes));
    }
    listInBuffer = rows == panel.gates ? list : undefined;
    inkInBuffer = ink;
  };
}
