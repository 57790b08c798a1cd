import { RED, type BarsItem, type Item, type Page } from "../layout/display-list.js";
import type { PaintPlane, Panel } from "../panel/panel.js";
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

/** Paints a display list in the controller's own row order, through one buffer of at most `bandBytes`. */
export function createPainter(graphics: GraphicsFactory, panel: Panel, bandBytes: number, items: Item[]): PaintPlane {
  // Espruino packs rows end to end, but controllers start each row on a new byte.
  const rowBits = (panel.sources + 7) & ~7;
  const bandRows = Math.min(panel.gates, Math.floor((bandBytes * 8) / rowBits));
  const turns = panel.quarterTurns;
  const sideways = turns & 1;
  // These two rotations count from the padded end of a row.
  const across = turns == 1 || turns == 2 ? rowBits - panel.sources : 0;
  const canvas = graphics.createArrayBuffer(rowBits, bandRows, 1, { msb: true }).setRotation(turns);
  let inkInBuffer: number | undefined;

  return (ink: number, write: (rows: Uint8Array) => void): void => {
    const inkBit = ink == RED ? 1 : 0;
    canvas.setColor(inkBit).setBgColor(1 - inkBit);
    for (let firstRow = 0; firstRow < panel.gates; firstRow += bandRows) {
      const along = turns < 2 ? -firstRow : firstRow + bandRows - panel.gates;
      if (bandRows < panel.gates || ink != inkInBuffer) {
        canvas.clear();
        for (const item of items) {
          const start = (sideways ? item.x : item.y) + along;
          if (item.ink == ink && start < bandRows && start + (sideways ? item.width : item.height) > 0) {
            drawItem(canvas, item, sideways ? start : item.x + across, sideways ? item.y + across : start);
          }
        }
      }
      write(new Uint8Array(canvas.buffer, 0, (Math.min(bandRows, panel.gates - firstRow) * rowBits) / 8));
    }
    inkInBuffer = ink;
  };
}
