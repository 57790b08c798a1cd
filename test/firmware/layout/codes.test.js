import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import fc from "fast-check";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { eanRuns, isEan } from "../../../firmware/layout/ean.js";
import { renderTag } from "../../../host/picture/render.js";
import { ownPath } from "../../../host/files.js";
import { layOutTag, prepareTag } from "../../../host/tags/prepare.js";
import { loadPanel } from "../../../host/target/panels.js";
import { decodeBarcode, decodeQr } from "../../helpers/decoders.js";
import { interpreter } from "../../helpers/engines.js";
import { runOnInterpreter } from "../../helpers/interpreter.js";
import { PANELS, SEED } from "../../helpers/samples.js";

const jsBarcode = createRequire(import.meta.url)("jsbarcode");
const TEA = { name: "Tea", price: "1.99" };
const modulesOf = (runs, pixels = 1) =>
  [...runs].map((run) => (run > 4 ? "1" : "0").repeat((run % 4 || 4) * pixels)).join("");

test.each([
  ["EAN8", 7],
  ["UPC", 11],
  ["EAN13", 12],
])("the label's %s has the modules and the check digit that another encoder gives", (format, length) => {
  const property = fc.property(fc.stringMatching(new RegExp(`^\\d{${length}}$`)), (body) => {
    const target = {};
    jsBarcode(target, body, { format, flat: true });
    const [{ data, text }] = target.encodings;
    expect(modulesOf(eanRuns(text))).toBe(data);
    expect([..."0123456789"].filter((digit) => isEan(body + digit))).toEqual([text.at(-1)]);
  });
  fc.assert(property, { seed: SEED, numRuns: 100 });
});

test.each(["5901234123458", "20123452", "036000291453"])(
  "the wrong check digit of %s is reported, not mended",
  (barcode) => {
    expect(() => renderTag({ ...TEA, barcode }, loadPanel(PANELS[0]))).toThrow(/right check digit/);
  },
);

test.skipIf(!interpreter)("the real interpreter finds the same bars, and refuses the same codes", () => {
  const good = ["20123451", "036000291452", "0036000291452", "5901234123457", "9780201379624"];
  const bad = ["", "0", "00000000000000", "2 123451", "2.123451", " 036000291452", "2012345x", "20123452"];
  const module = readFileSync(ownPath("firmware", "layout", "ean.ts"), "utf8").replaceAll("export ", "");
  const source = ts.transpile(module, { target: ts.ScriptTarget.ES2020, removeComments: true });
  const script = `${source} ${JSON.stringify([...good, ...bad])}.forEach(function (code) {
    print("@" + (isEan(code) && eanRuns(code)));
  });`;
  expect(runOnInterpreter(script)).toEqual([...good.map(eanRuns), ...bad.map(() => "false")]);
  expect(bad.filter(isEan)).toEqual([]);
});

describe.each(PANELS)("%s", (id) => {
  const panel = loadPanel(id);

  test.each([
    ["an EAN-13", "2055489060371", 11, 7, { 250: 2, 212: 1, 208: 1, 648: 3 }],
    ["a UPC-A", "036000291452", 9, 9, { 250: 2, 212: 1, 208: 1, 648: 3 }],
    ["a UPC-A in 13 digits", "0036000291452", 11, 9, { 250: 2, 212: 1, 208: 1, 648: 3 }],
    ["an EAN-8", "20123451", 7, 7, { 250: 2, 212: 2, 208: 2, 648: 3 }],
    ["a Code 128", "PLU-4664", 10, 10, { 250: 1, 212: 1, 208: 1, 648: 3 }],
  ])("%s has whole modules and whole quiet zones, in pixels", (_, barcode, left, right, modules) => {
    const tag = { ...TEA, barcode, unitPrice: "€1.99/kg" };
    const { y, height, runs } = layOutTag(tag, panel).find((item) => item.runs);
    const { pixels, width } = renderTag(tag, panel);
    const module = modules[width];
    const symbol = "0".repeat(left * module) + modulesOf(runs, module) + "0".repeat(right * module);
    for (let row = y; row < y + height; row++)
      expect(pixels.slice(row * width, (row + 1) * width).join("")).toContain(symbol);
  });

  test.each(["PLU-4664", "10036000291459", 'a"b\\ ~', "7"])("the Code 128 of %j decodes", (barcode) => {
    expect(decodeBarcode(renderTag({ ...TEA, barcode }, panel), "Code128Reader")).toBe(barcode);
  });

  test("a Code 128 that is too wide is left off, with a warning", () => {
    const tag = { ...TEA, barcode: "abcdefghij".repeat(4) };
    const { warnings } = prepareTag(tag, panel);
    expect(warnings).toEqual(id === "e0583a01" ? [] : [expect.stringMatching(/wider than the tag/)]);
  });

  test("a QR code decodes, and has four white modules all round", () => {
    const tag = { ...TEA, qr: "https://example.com/thé" };
    const picture = renderTag(tag, panel);
    expect(decodeQr(picture)).toBe(tag.qr);
    const { x, y, width, module } = layOutTag(tag, panel).find((item) => item.bits);
    const inked = [...picture.pixels.keys()]
      .filter((index) => picture.pixels[index])
      .map((index) => [(index % picture.width) - x, Math.floor(index / picture.width) - y])
      .filter((point) => point.every((value) => value >= 0 && value < width));
    expect(module).toBeGreaterThanOrEqual(2);
    for (const values of [0, 1].map((axis) => inked.map((point) => point[axis]))) {
      expect([Math.min(...values), width - 1 - Math.max(...values)]).toEqual([4 * module, 4 * module]);
    }
  });
});

test("the longest QR code fits the large panel, and a small one says that it has no room", () => {
  const tag = { ...TEA, qr: `https://example.com/${"x".repeat(180)}` };
  expect(decodeQr(renderTag(tag, loadPanel("e0583a01")))).toBe(tag.qr);
  expect(prepareTag(tag, loadPanel("e0213a189"))).toEqual({ tag: TEA, warnings: ["there is no room for the QR code"] });
});
