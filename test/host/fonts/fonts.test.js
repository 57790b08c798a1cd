import { readFileSync } from "node:fs";
import freetype from "@julusian/freetype2";
import * as fontkit from "fontkit";
import { describe, expect, test } from "vitest";
import { textItem } from "../../../firmware/layout/text.js";
import { openFonts } from "../../../firmware/raster/font.js";
import { resolveInPackages } from "../../../host/files.js";
import { repertoireOf } from "../../../host/fonts/font-file.js";
import { fontFilesFor } from "../../../host/fonts/font-sets.js";
import { graphics } from "../../../host/natives/canvas.js";
import { paintItems } from "../../../host/picture/render.js";
import { loadPanel } from "../../../host/target/panels.js";
import { sweep } from "../../helpers/slow.js";

const facesOf = (panel) => openFonts(graphics, fontFilesFor(loadPanel(panel)));
const [small, large] = [facesOf("e0213a189"), facesOf("e0583a01")];

/** Rows of "#" and ".", with `border` pixels around the item's box. */
function drawn(text, face, size, border = 0) {
  const item = { ...textItem(text, face, size), x: border, y: border };
  const panel = { sources: item.width + 2 * border, gates: item.height + 2 * border, quarterTurns: 0 };
  const { pixels, width } = paintItems([item], panel);
  return Array.from(pixels, (pixel) => ".#"[pixel])
    .join("")
    .match(new RegExp(`.{${width}}`, "g"));
}

test("a bitmap font is drawn column by column", () => {
  expect(drawn("47", small.barcodeFace, 0)).toEqual([
    "....#..#####",
    "...##......#",
    "..#.#.....#.",
    ".#..#.....#.",
    ".#####...#..",
    "....#....#..",
    "....#...#...",
  ]);
});

test("an outline is drawn with its hole open", () => {
  expect(drawn("0.", small.priceFace, 12)).toEqual([
    "..####......",
    ".######.....",
    ".##..##.....",
    ".##..##.....",
    ".##..##.....",
    ".##..##.....",
    ".##..##.....",
    ".##..##.....",
    ".##..##.....",
    ".##..##..##.",
    ".######..##.",
    "..####...##.",
    "............",
    "............",
  ]);
});

test("a font file of another version is refused", () => {
  const files = fontFilesFor(loadPanel("e0213a189"));
  expect(() => openFonts(graphics, { ...files, nameFace: `\x02${files.nameFace.slice(1)}` })).toThrow(
    "unknown font format 2",
  );
});

describe.each([
  ["small name", small.nameFace, 0],
  ["small detail", small.detailFace, 0],
  ["large name", large.nameFace, 34],
])("the %s font", (_, face, size) => {
  test("has ink for every character, all of it inside the box", () => {
    for (const [code, character] of repertoireOf()) {
      const rows = drawn(String.fromCharCode(code), face, size, 2);
      const inkIn = (lines) => lines.join("").replaceAll(".", "").length;
      expect(inkIn(rows) > 0, character).toBe(/\S/.test(character));
      expect(inkIn(rows.slice(2, -2).map((row) => row.slice(2, -2))), character).toBe(inkIn(rows));
    }
  });
});

// Ink area catches a filled hole, a lost part and a streak, wherever the glyph sits.
describe.each([
  ["large name", large.nameFace, "roboto-condensed/700Bold/RobotoCondensed_700Bold.ttf", /[\p{L}\d&%@]/u, 0.12],
  ["small price", small.priceFace, "barlow-condensed/700Bold/BarlowCondensed_700Bold.ttf", /\d/, 0.04],
  ["large price", large.priceFace, "barlow-condensed/700Bold/BarlowCondensed_700Bold.ttf", /\d/, 0.04],
])("the %s outlines", (_, face, file, characters, tolerance) => {
  test("cover the area that FreeType inks", () => {
    const bytes = readFileSync(resolveInPackages(`@expo-google-fonts/${file}`));
    const { capHeight, unitsPerEm } = fontkit.create(bytes);
    const reference = freetype.NewMemoryFace(bytes);
    reference.setPixelSizes(0, 200);
    for (const [code, character] of [...repertoireOf()].filter(([, character]) => characters.test(character))) {
      const { buffer } = reference.loadChar(character.charCodeAt(0), { render: true, noHinting: true }).bitmap;
      const expected = buffer.reduce((sum, grey) => sum + grey / 255, 0);
      const rows = drawn(String.fromCharCode(code), face, (200 * capHeight) / unitsPerEm);
      expect(Math.abs(rows.join("").replaceAll(".", "").length / expected - 1), character).toBeLessThan(tolerance);
    }
  });
});

sweep(test).each([
  ["small", small.priceFace, 24, 110],
  ["large", large.priceFace, 28, 210],
])("no digit of a %s price has a pinhole or a stray pixel at any size", (_, face, least, most) => {
  for (let size = least; size <= most; size++) {
    const rows = drawn("0123456789", face, size, 1);
    const isAlone = (pixel, x, y) =>
      [-1, 0, 1].every((down) =>
        [-1, 0, 1].every((right) => (!down && !right) || rows[y + down]?.[x + right] !== pixel),
      );
    expect(
      rows.flatMap((row, y) => [...row].flatMap((pixel, x) => (isAlone(pixel, x, y) ? [{ size, x, y }] : []))),
    ).toEqual([]);
  }
});
