import { describe, expect, test } from "vitest";
import { drawOutlineText } from "../../../firmware/raster/outline.js";
import { MOST_POINTS, withFewestSeams } from "../../../host/fonts/fewest-seams.js";
import { fitPolygon } from "../../../host/fonts/fit-polygon.js";
import { encodeGlyphs } from "../../../host/fonts/glyph-bytes.js";
import { areaOf, mergeContours } from "../../../host/fonts/merge-contours.js";
import { simplifyContour } from "../../../host/fonts/polygons.js";
import { distanceBetween, ShapeLibrary } from "../../../host/fonts/shape-library.js";
import { graphics } from "../../../host/natives/canvas.js";

const polygon = (...numbers) => numbers.flatMap((x, index) => (index % 2 ? [] : [[x, numbers[index + 1]]]));
const box = (left, top, right, bottom) => polygon(left, top, right, top, right, bottom, left, bottom);
const circle = (radius, count = 200) =>
  Array.from({ length: count }, (_, step) =>
    [Math.cos, Math.sin].map((wave) => 100 + radius * wave((2 * Math.PI * step) / count)),
  );
const HOOK = polygon(0, 0, 4, 0, 4, 1, 1, 1, 1, 3, 0, 3);

/** Of a font that starts at A, with capitals one unit tall. */
const headerOf = (ascent, advances) => String.fromCharCode(1, 1, 65, advances.length, 1, ascent, 0) + advances;

/** Rows of "#" and ".", a pixel to a unit. */
function drawn(bytes, text, advances) {
  const canvas = graphics.createArrayBuffer(16, 3, 1, { msb: true }).setColor(1);
  drawOutlineText(canvas, headerOf(0, advances), Uint8Array.from(bytes).buffer, text, 0, 0, 1);
  const bits = [...new Uint8Array(canvas.buffer)].map((byte) => byte.toString(2).padStart(8, "0")).join("");
  return bits.replaceAll("0", ".").replaceAll("1", "#").match(/.{16}/g);
}

test("contours that overlap along their edges merge into one outline, and keep their holes", () => {
  const frame = [box(0, 0, 10, 50), box(0, 0, 50, 10), box(40, 0, 50, 50), box(0, 40, 50, 50)];
  const shapes = mergeContours([...frame, box(60, 0, 70, 10)]);
  expect(shapes.map((shape) => shape.map((contour) => [contour.length, Math.round(areaOf(contour))]))).toEqual([
    [[4, 100]],
    [
      [4, 2500],
      [4, -900],
    ],
  ]);
});

test.each([0.7, 2])("a circle fitted within %d takes fewer points than one that is inscribed", (tolerance) => {
  const fitted = fitPolygon(circle(80), tolerance);
  expect(distanceBetween([fitted], [circle(80)])).toBeLessThanOrEqual(tolerance + 0.05);
  expect(fitted.length).toBeLessThan(simplifyContour(circle(80), tolerance).length);
  expect(fitted.flat().every(Number.isInteger)).toBe(true);
});

test("a ring of many points is cut into polygons that the label can draw, with the same area", () => {
  const ring = [fitPolygon(circle(90), 0.6), fitPolygon(circle(70).reverse(), 0.6)];
  const polygons = withFewestSeams(ring);
  const areaWithin = (shape) => shape.reduce((sum, contour) => sum + areaOf(contour), 0);
  expect(polygons.length).toBeGreaterThan(1);
  expect(Math.max(...polygons.map(({ length }) => length))).toBeLessThanOrEqual(MOST_POINTS);
  expect(areaWithin(polygons) / areaWithin(ring)).toBeCloseTo(1, 2);
});

test("a shape is reused for its mirror image, and not for one that only has its size", () => {
  const library = new ShapeLibrary();
  const partOf = (contour) => library.partsOf([contour], { fitted: 1, reused: 1 }, false)[0];
  const hook = HOOK.map(([x, y]) => [20 * x, 20 * y]);
  const first = partOf(hook);
  expect(partOf(hook.map(([x, y]) => [90 - x, y]).reverse())).toEqual({
    polygon: first.polygon,
    x: 90,
    y: 0,
    scale: [-1, 1],
  });
  expect(partOf(polygon(0, 0, 80, 0, 80, 10, 32, 10, 32, 60, 0, 60)).isOriginal).toBe(true);
});

describe("the label draws", () => {
  test("a plain repeat from the bytes that attachments have", () => {
    const bytes = [0, 6, 0, 19, 0, 23, 6, ...HOOK.flat(), 0x80, 6, 129, 128];
    expect(drawn(bytes, "AB", "\x05\x05")).toEqual(["####..####......", "#.....#.........", "#.....#........."]);
  });

  test("an unmoved repeat from two bytes, which only an image's own fonts have", () => {
    const glyphs = Array(2)
      .fill({ parts: [{ polygon: HOOK, x: 0, y: 0 }], advance: 5 })
      .map((glyph) => structuredClone(glyph));
    const bytes = encodeGlyphs(glyphs, 0, { isInImage: true });
    expect(bytes.slice(19)).toEqual([0xa0, 6]);
    expect(encodeGlyphs(glyphs, 0).slice(19)).toEqual([0x80, 6, 128, 128]);
    expect(drawn(bytes, "BA", "\x05\x05")).toEqual(["####.####.......", "#....#..........", "#....#.........."]);
  });

  test("turned and stretched repeats, even before their polygon", () => {
    const parts = [
      { x: 4, y: 3, scale: [-1, -1] },
      { x: 0, y: 0, isOriginal: true },
      { x: 0, y: 0, scale: [1.5, 1] },
    ];
    const glyphs = parts.map((part) => ({ parts: [{ polygon: HOOK, ...part }], advance: 5 }));
    const tall = encodeGlyphs(glyphs, 100);
    expect(tall).toHaveLength(8 + 6 + 13 + 6);
    const canvas = { transformVertices: graphics.createArrayBuffer(8, 1, 1, {}).transformVertices, filled: [] };
    canvas.fillPoly = (points) => canvas.filled.push(points.map(Math.round));
    drawOutlineText(canvas, headerOf(100, "\0\0\0"), Uint8Array.from(tall).buffer, "ABC", 1, -199, 2);
    expect(canvas.filled).toEqual(
      parts.map(({ x, y, scale = [1, 1] }) =>
        HOOK.flatMap(([a, b]) => [2 * (x + a * scale[0]) + 1, 2 * (y + b * scale[1]) + 1]),
      ),
    );
  });

  test("a polygon that is kept in the index, among the codes that the font lacks", () => {
    const hook = () => ({ parts: [{ polygon: HOOK, x: 0, y: 0 }], advance: 5 });
    const glyphs = [hook(), ...Array(8).fill({ parts: [], advance: 0 }), hook()];
    const [plain, filled] = [false, true].map((fillsGaps) => encodeGlyphs(glyphs, 0, { fillsGaps }));
    expect(filled.length).toBe(plain.length - 9);
    expect(drawn(filled, "AJ", "\x05")).toEqual(["####.####.......", "#....#..........", "#....#.........."]);
  });
});
