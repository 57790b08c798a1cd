import { RED } from "../layout/display-list.js";
import type { Panel, Polarity } from "../panel/panel.js";
import type { GraphicsFactory, Utilities } from "../types/natives.js";
import { drawItem } from "./items.js";
import { INK, KIND, NUMBERS_AN_ITEM, REVERSED, TO_EXTENT, X, Y, type PackedList } from "./packed-list.js";

/** An item of no more rows is taken for a rule or a bitmap font's text, which one native call draws. */
const MOST_CHEAP_ROWS = 24;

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
  let bandRows = Math.min(panel.gates, Math.floor(bandBytes / rowBytes));
  if (byEightRows && bandRows < panel.gates && bandRows > 8) bandRows &= ~7;
  const turns = panel.quarterTurns;
  // An item's X comes just before its Y, so this also chooses between the two.
  const sideways = turns & 1;
  // These two rotations count from the padded end of a row.
  const across = turns == 1 || turns == 2 ? 8 * rowBytes - panel.sources : 0;
  const canvas = graphics.createArrayBuffer(8 * rowBytes, bandRows, 1, { msb: true }).setRotation(turns);
  let listInBuffer: PackedList | undefined;
  let inkInBuffer: number | undefined;

  /** An item is drawn again for each band that it crosses, so a band ends just before one that would cross one more. */
  const isWorthNewBand = (start: number, extent: number): boolean =>
    !byEightRows && extent > MOST_CHEAP_ROWS && start + ((extent - 1) % bandRows) >= bandRows;

  return (list: PackedList, ink: number, range?: RowRange): void => {
    // To both controllers a 1 is white in the black plane, and red in the red one.
    const inkBit = (ink == RED ? !panel.flipsRed : panel.flipsBlack) ? 1 : 0;
    const endRow = range ? range.endRow : panel.gates;
    const numbers = list.numbers;
    let mustPaint = !!range || ink != inkInBuffer || list !== listInBuffer;
    let firstRow = range ? range.firstRow : 0;
    canvas.setBgColor(1 - inkBit);
    while (firstRow < endRow) {
      let rows = Math.min(bandRows, endRow - firstRow);
      if (mustPaint) {
        const along = turns < 2 ? -firstRow : firstRow + bandRows - panel.gates;
        const right = sideways ? along : across;
        const down = sideways ? across : along;
        canvas.clear();
        // Past the last item, the buffer stays blank and is sent as it is.
        mustPaint = false;
        for (let at = 0; at < numbers.length; at += NUMBERS_AN_ITEM) {
          if (numbers[at + INK] != ink) continue;
          const place = numbers[at + Y - sideways];
          const extent = numbers[at + Y + TO_EXTENT - sideways];
          const start = (turns < 2 ? place : panel.gates - place - extent) - firstRow;
          if (start + extent <= 0) continue;
          mustPaint = true;
          if (start < rows && isWorthNewBand(start, extent)) rows = start;
          if (start >= rows) continue;
          canvas.setColor(numbers[at + KIND] & REVERSED ? 1 - inkBit : inkBit);
          drawItem(canvas, utilities, list, at, numbers[at + X] + right, numbers[at + Y] + down);
        }
      }
      write(new Uint8Array(canvas.buffer, 0, rows * rowBytes));
      // A band that holds the whole frame can be sent again as it is.
      listInBuffer = rows == panel.gates ? list : undefined;
      firstRow += rows;
    }
    inkInBuffer = ink;
  };
}
