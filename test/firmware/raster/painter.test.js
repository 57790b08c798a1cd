import { expect, test } from "vitest";
import { BLACK, NO_INK } from "../../../firmware/layout/display-list.js";
import { pack } from "../../../host/tags/pack.js";
import { createPainter } from "../../../firmware/raster/painter.js";
import { graphics } from "../../../host/natives/canvas.js";
import { utilities } from "../../../host/natives/strings.js";

const BAND_ROWS = 40;

/** Paints rectangles, given as their top and height, on a panel with one byte to a row and 100 rows. */
function paint(spans, { ink = BLACK, quarterTurns = 0, byEightRows } = {}) {
  const seen = { bands: [], fillRect: 0, clear: 0 };
  const counting = {
    createArrayBuffer(...values) {
      const canvas = graphics.createArrayBuffer(...values);
      for (const name of ["fillRect", "clear"]) {
        const draw = canvas[name].bind(canvas);
        canvas[name] = (...given) => (seen[name]++, draw(...given));
      }
      return canvas;
    },
  };
  const list = pack(spans.map(([y, height]) => ({ x: 0, y, width: 8, height, ink: BLACK })));
  const panel = { sources: 8, gates: 100, quarterTurns };
  createPainter(counting, utilities, panel, BAND_ROWS, (band) => seen.bands.push(band.length), byEightRows)(list, ink);
  return seen;
}

test("a band ends before a tall item that fits the next one, which is then drawn once", () => {
  expect(paint([[25, 30]])).toMatchObject({ bands: [25, 40, 35], fillRect: 1 });
  expect(paint([[45, 30]], { quarterTurns: 2 })).toMatchObject({ bands: [25, 40, 35], fillRect: 1 });
});

test("a band stays whole for a short item, for one that is cut anyway, and on a 3-wire bus", () => {
  expect(paint([[35, 10]])).toMatchObject({ bands: [40, 40, 20], fillRect: 2 });
  expect(paint([[25, 50]])).toMatchObject({ bands: [40, 40, 20], fillRect: 2 });
  expect(paint([[25, 30]], { byEightRows: true })).toMatchObject({ bands: [40, 40, 20], fillRect: 2 });
});

test("a plane with no ink is painted once, and sent in full", () => {
  expect(paint([[25, 30]], { ink: NO_INK })).toEqual({ bands: [40, 40, 20], fillRect: 0, clear: 1 });
});

test.each([0, 1, 2, 3])("bars are whole wherever a band ends, and at any height, after %i quarter turns", (turns) => {
  const panel = { sources: 160, gates: 160, quarterTurns: turns };
  const painted = (items, bandRows) => {
    const bands = [];
    const list = pack(items.map((item) => ({ y: 3, height: 140, ink: BLACK, ...item })));
    createPainter(
      graphics,
      utilities,
      panel,
      20 * bandRows,
      (band) => bands.push(Buffer.from(band)),
      true,
    )(list, BLACK);
    return Buffer.concat(bands);
  };
  // Each width of bar and of space.
  const bars = { x: 10, width: 2 * 27, runs: "516273845", module: 2, quietLeft: 4 };
  const rectangles = [0, 2, 6, 12, 20].map((at, index) => ({ x: 14 + 2 * at, width: 2 * (1 + (index % 4)) }));
  for (const bandRows of [1, 2, 3, 7, 160])
    expect(painted([bars], bandRows).equals(painted(rectangles, 160))).toBe(true);
});
