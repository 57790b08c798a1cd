import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BLACK, RED } from "../firmware/layout/display-list.js";
import { ean13Runs, isEan13 } from "../firmware/layout/ean13.js";
import { layOutRegular } from "../firmware/layout/regular.js";
import { wrap } from "../firmware/layout/text.js";
import { pageOf } from "../firmware/raster/painter.js";
import { layOutTag, paintItems } from "../host/picture/render.js";
import { loadPanel, rotatePanel } from "../host/target/panels.js";
import { CREAM, differingPixels, PANELS, SEED } from "./helpers.js";

const monospace = (advance, scalable = false) => ({
  scalable,
  capHeight: 100,
  ascent: scalable ? 100 : 10,
  descent: 0,
  measure: (text) => ({ width: advance * text.length, unrenderableChars: false }),
});

describe("wrapping", () => {
  test.each([
    ["short", ["short"]],
    ["exactly 10", ["exactly 10"]],
    ["whole milk 1 L", ["whole milk", "1 L"]],
    ["Donaudampfschiff", ["Donaudampf", "schiff"]],
    ["extra virgin olive oil", ["extra", "virgin ol\x85"]],
    ["espresso beans 2500 g", ["espresso", "beans\x85"]],
  ])("%j", (text, lines) => expect(wrap(text, monospace(1), 10, 2)).toEqual(lines));
});

describe("EAN-13", () => {
  test("has the modules that the symbology prescribes", () => {
    const modules = [...ean13Runs("5901234123457")].map((run, index) => String(1 - (index % 2)).repeat(run)).join("");
    const left = "0001011 0100111 0110011 0010011 0111101 0011101";
    const right = "1100110 1101100 1000010 1011100 1001110 1000100";
    expect(modules).toBe(`101 ${left} 01010 ${right} 101`.replaceAll(" ", ""));
  });

  test.each(["5901234123458", "590123412345", "59012341234570", "59 1234123457", ""])("%j is refused", (digits) => {
    expect(isEan13(digits)).toBe(false);
  });
});

test("the layout needs only a tag, a size and metrics", () => {
  const text = monospace(6);
  const faces = { priceFace: monospace(50, true), nameFace: text, detailFace: text, barcodeFace: text };
  const tag = Object.freeze({ name: "Tea", price: "1.99" });
  expect(layOutRegular(tag, { width: 160, height: 120, hasRed: true }, faces)).toMatchObject([
    { text: "Tea", x: 5, y: 2, width: 18, ink: BLACK },
    { text: "1.99", x: 7, width: 148, height: 74, ink: RED },
  ]);
});

test.each([
  ["€2.35", ["\x802.35"]],
  ["24,90 kr", ["24,90", " kr"]],
  ["R$ 5,00", ["R$ ", "5,00"]],
  ["kr .99", ["kr ", ".99"]],
])("the price %j is drawn whole", (price, parts) => {
  const items = layOutTag({ name: "Tea", price }, loadPanel("e0213a179"));
  expect(items.filter(({ ink }) => ink === RED).map(({ text }) => text)).toEqual(parts);
});

const characters = fc.constantFrom(..."aeilmnWÅÇïjgy@%_1       ");
const names = fc.oneof(
  fc.string({ unit: characters, maxLength: 198, size: "max" }),
  fc.string({ unit: characters, maxLength: 30 }),
  fc.string({ unit: "binary", maxLength: 40 }),
);
const amounts = fc.stringMatching(/^\d{1,6}([.,]\d{2,3})?$/);
const prices = fc
  .tuple(fc.constantFrom("", "$", "£", "CHF "), amounts, fc.constantFrom("", " kr"))
  .map((parts) => parts.join(""));
const tags = fc.record({
  name: names.map((name) => `T${name}`),
  price: prices,
  unitPrice: fc.option(
    prices.map((price) => `${price}/kg`),
    { nil: undefined },
  ),
  barcode: fc.constantFrom(undefined, CREAM.barcode),
});

describe.each(PANELS)("%s", (id) => {
  const panel = loadPanel(id);
  const page = pageOf(panel);

  test.each([0, 90])("any tag at %i° stays on the page, with no overlap and the whole price", (rotation) => {
    const turned = { ...rotatePanel(panel, rotation), hasRed: true };
    const page = pageOf(turned);
    const property = fc.property(tags, (tag) => {
      let items;
      try {
        items = layOutTag(tag, turned);
      } catch (error) {
        // Only upright, and only a long one, may a price be refused.
        expect([rotation, error.message]).toEqual([90, expect.stringMatching(/rice is too long/)]);
        expect(Math.max(tag.price.length, tag.unitPrice?.length ?? 0)).toBeGreaterThan(9);
        return;
      }
      items.forEach((item, index) => {
        expect([item.x, item.y, item.width, item.height].every(Number.isInteger)).toBe(true);
        expect(
          Math.min(item.x, item.y, page.width - item.x - item.width, page.height - item.y - item.height),
        ).toBeGreaterThanOrEqual(0);
        const overlaps = (other) =>
          item.x < other.x + other.width &&
          other.x < item.x + item.width &&
          item.y < other.y + other.height &&
          other.y < item.y + item.height;
        expect(items.slice(0, index).filter(overlaps)).toEqual([]);
      });
      const price = items.filter(({ ink }) => ink === RED).sort((a, b) => a.x - b.x);
      expect(price.map(({ text }) => text).join("")).toBe(tag.price);
      if (tag.unitPrice) expect(items.map(({ text }) => text)).toContain(tag.unitPrice);
    });
    fc.assert(property, { seed: SEED, numRuns: 150 });
  });

  test("painting in bands gives the pixels of one frame, at any rotation", () => {
    const property = fc.property(
      tags,
      fc.nat(1),
      fc.boolean(),
      fc.integer({ min: 100, max: 4000 }),
      (tag, half, swapped, bytes) => {
        // Swapping the axes turns the bands from across the text to along it.
        const axes = swapped ? { sources: panel.gates, gates: panel.sources } : {};
        const turned = { ...panel, ...axes, quarterTurns: (panel.quarterTurns + 2 * half + swapped) % 4 };
        const items = layOutTag(tag, turned);
        expect(differingPixels(paintItems(items, turned, bytes), paintItems(items, turned))).toBe(0);
      },
    );
    fc.assert(property, { seed: SEED, numRuns: 25 });
  });

  test("the barcode has whole modules and whole quiet zones, in pixels", () => {
    const module = { 250: 2, 212: 1, 208: 1, 648: 3 }[page.width];
    const items = layOutTag(CREAM, panel);
    const { y, height } = items.find((item) => item.runs);
    const { pixels, width } = paintItems(items, panel);
    const bars = [...ean13Runs(CREAM.barcode)].map((run, index) => String(1 - (index % 2)).repeat(run * module));
    const symbol = "0".repeat(11 * module) + bars.join("") + "0".repeat(7 * module);
    for (let row = y; row < y + height; row++)
      expect(pixels.slice(row * width, (row + 1) * width).join("")).toContain(symbol);
  });
});
