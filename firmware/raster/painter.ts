import type { BarsItem, Item, Page } from "../layout/display-list.js";
import type { Panel } from "../panel/panel.js";
import type { Canvas, GraphicsFactory } from "../types/natives.js";
import type { Font } from "./font.js";
import { drawOutlineText } from "./outline.js";

/** A panel as the shopper sees it. */
export function pageOf(panel: Panel): Page {
  const sideways = panel.quarterTurns & 1;
  return {
    width: sideways ? panel.gates : panel.sources,
    height: sideways ? panel.sources : panel.gates,
    hasRed: panel.hasRed,
  };
}

function drawBars(canvas: Canvas, bars: BarsItem, x: number, y: number): void {
  const bottom = y + bars.height - 1;
  const runs = bars.runs;
  const module = bars.module;
  x += bars.quietLeft * module;
  for (let run = 0; run < runs.length; run += 2) {
    const end = x + module * +runs[run];
    canvas.fillRect(x, y, end - 1, bottom);
    x = end + module * +runs[run + 1];
  }
}

function drawItem(canvas: Canvas, item: Item, x: number, y: number): void {
  if ("runs" in item) return drawBars(canvas, item, x, y);
  const font = item.face as Font;
  if (font.scalable) drawOutlineText(canvas, font, item.text, x, y, item.scale);
  else canvas.setFontCustom(font.glyphs, font.firstCode, font.advances, item.height).drawString(item.text, x, y);
}

/** The controller's rows from `firstRow` up to, and without, `endRow`. */
export interface RowRange {
  firstRow: number;
  endRow: number;
}

/** Hands over the plane in which one ink's pixels are `inkBit`. Each band is a view from the start of one buffer. */
export type Paint = (items: Item[], ink: number, inkBit: number, range?: RowRange) => void;

/** Paints display lists in the controller's own row order, through one buffer of at most `bandBytes`. */
export function createPainter(
  graphics: GraphicsFactory,
  panel: Panel,
  bandBytes: number,
  write: (band: Uint8Array) => void,
): Paint {
  // Espruino packs rows end to end, but controllers start each row on a new byte.
  const rowBits = (panel.sources + 7) & ~7;
  const fitting = Math.min(panel.gates, Math.floor((bandBytes * 8) / rowBits));
  // Eight rows of 9-bit words end on a whole byte, so a 3-wire bus can stay in hardware between bands.
  const bandRows = fitting < panel.gates && fitting > 8 ? fitting & ~7 : fitting;
  const turns = panel.quarterTurns;
  const sideways = turns & 1;
  // These two rotations count from the padded end of a row.
  const across = turns == 1 || turns == 2 ? rowBits - panel.sources : 0;
  const canvas = graphics.createArrayBuffer(rowBits, bandRows, 1, { msb: true }).setRotation(turns);
  let itemsInBuffer: Item[] | undefined;
  let inkInBuffer: number | undefined;

  return (items: Item[], ink: number, inkBit: number, range?: RowRange): void => {
    const endRow = range ? range.endRow : panel.gates;
    canvas.setColor(inkBit).setBgColor(1 - inkBit);
    for (let firstRow = range ? range.firstRow : 0; firstRow < endRow; firstRow += bandRows) {
      const along = turns < 2 ? -firstRow : firstRow + bandRows - panel.gates;
      if (range || bandRows < panel.gates || ink != inkInBuffer || items !== itemsInBuffer) {
        canvas.clear();
        for (const item of items) {
          const start = (sideways ? item.x : item.y) + along;
          if (item.ink == ink && start < bandRows && start + (sideways ? item.width : item.height) > 0) {
            drawItem(canvas, item, sideways ? start : item.x + across, sideways ? item.y + across : start);
          }
        }
      }
      write(new Uint8Array(canvas.buffer, 0, (Math.min(bandRows, endRow - firstRow) * rowBits) / 8));
    }
    itemsInBuffer = range ? undefined : items;
    inkInBuffer = ink;
  };
}
