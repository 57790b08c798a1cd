import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BLACK, RED } from "../../../firmware/layout/display-list.js";
import { wrap } from "../../../firmware/layout/text.js";
import { toLabelText } from "../../../firmware/raster/charset.js";
import { openFonts } from "../../../firmware/raster/font.js";
import { formatMoney } from "../../../host/catalog/values/money.js";
import { fontFilesFor } from "../../../host/fonts/font-sets.js";
import { graphics } from "../../../host/natives/canvas.js";
import { toUtf8Bytes, utilities } from "../../../host/natives/strings.js";
import { paintItems } from "../../../host/picture/render.js";
import { loadFont } from "../../../host/fonts/typeface.js";
import { layoutFaults } from "../../../host/tags/layout-faults.js";
import { layOutTag, prepareTag } from "../../../host/tags/prepare.js";
import { loadPanel, rotatePanel } from "../../../host/target/panels.js";
import { differingPixels } from "../../helpers/pictures.js";
import { CJK_FONT, CREAM, PANELS, SEED } from "../../helpers/samples.js";
import { sweep } from "../../helpers/slow.js";

const [SMALL, RED_PANEL, LARGE] = ["e0213a189", "e0213a179", "e0583a01"].map(loadPanel);
const textsOf = (items) => items.filter((item) => item.text).map(({ text }) => text);
const isPriceDigits = (item) => item.face?.capHeight === 210;

describe("wrapping", () => {
  const monospace = { measure: (text) => ({ width: text.length }) };
  test.each([
    ["short", ["short"], true],
    ["exactly 10", ["exactly 10"], true],
    ["whole milk 1 L", ["whole milk", "1 L"], true],
    ["Donaudampfschiff", ["Donaudampf", "schiff"], false],
    ["extra virgin olive oil", ["extra", "virgin ol\x85"], false],
    ["espresso beans 2500 g", ["espresso", "beans\x85"], false],
  ])("%j", (text, lines, isClean) => {
    expect(wrap(text, monospace, 10, 2, true)).toEqual(lines);
    expect(wrap(text, monospace, 10, 2)).toEqual(isClean ? lines : []);
  });
});

test.each([SMALL, LARGE])("on $id a name wraps, then shrinks, then ends in an ellipsis", (panel) => {
  const stages = [];
  for (let words = 1; words <= 40; words++) {
    const items = layOutTag({ name: "Milk ".repeat(words), price: "1" }, panel);
    const lines = items.filter(({ text }) => text?.startsWith("Milk"));
    const isCut = lines.at(-1).text.endsWith("\x85");
    if (!isCut) expect(textsOf(lines).join(" ").split(" ")).toHaveLength(words);
    const firstHeight = stages[0]?.height ?? lines[0].height;
    const stage = isCut ? "cut" : lines[0].height < firstHeight ? "shrunk" : lines.length > 1 ? "wrapped" : "one line";
    if (stage !== stages.at(-1)?.stage) stages.push({ stage, height: lines[0].height });
  }
  expect(stages.map(({ stage }) => stage)).toEqual(["one line", "wrapped", "shrunk", "cut"]);
});

describe("a price", () => {
  test.each([
    [{ price: "€2.35" }, ["\x802", "35", "."]],
    [{ price: "2,35\xa0€" }, ["2", "35\xa0\x80", ","]],
    [{ price: "24,90 kr" }, ["24", "90", ",", "kr"]],
    [{ price: "R$ 1.299,00" }, ["R$", "1.299", "00", ","]],
    [{ price: "¥1,280" }, ["\xa51,280"]],
    [{ price: "1.280 €" }, ["1.280 \x80"]],
    [{ price: "KWD 1.280", decimals: "3" }, ["KWD", "1", "280", "."]],
    [{ price: "kr .99" }, ["kr", ".99"]],
    [{ price: "$3.49", per: "/lb" }, ["$3", "49", ".", "/lb"]],
  ])("%j is set as %j", (fields, parts) => {
    const items = layOutTag({ name: "Tea", ...fields }, RED_PANEL);
    expect(textsOf(items.filter(({ ink }) => ink === RED))).toEqual(parts);
  });

  test("has its minor units smaller, and level with the top of the whole ones", () => {
    const [whole, minor, mark] = layOutTag({ name: "Tea", price: "2.35" }, SMALL).filter(isPriceDigits);
    expect([minor.y, minor.x, mark.x]).toEqual([whole.y, whole.x + whole.width, whole.x + whole.width]);
    expect(minor.scale / whole.scale).toBeCloseTo(9 / 16, 1);
  });

  test("is as large as fits: it fills the height, or else the width", () => {
    const extent = (price) => {
      const pieces = layOutTag({ name: "Tea", price }, SMALL).filter(isPriceDigits);
      return { width: Math.max(...pieces.map(({ x, width }) => x + width)) - pieces[0].x, height: pieces[0].height };
    };
    // The name and the margins leave 238 by 96.
    expect(extent("1.99").height).toBeGreaterThan(90);
    expect(extent("123456.99").width).toBeGreaterThan(230);
  });

  test.each([
    [{ price: "8".repeat(40) }, /price is too long/],
    [{ price: "1", per: `/${"kg".repeat(40)}` }, /price is too long/],
    [{ price: "1", unitPrice: "8".repeat(60) }, /too long/],
    [{ price: "1", wasPrice: "8".repeat(60) }, /too long/],
    [{ price: "٣٫٥٠" }, /price has no digits/],
    [{ price: "1٥0" }, /price has a character/],
    [{ price: "5 円" }, /no font has "円" \(U\+5186\) in the price/],
  ])("%j refuses the tag rather than be shown in part", (fields, message) => {
    expect(() => layOutTag({ name: "Tea", ...fields }, SMALL)).toThrow(message);
  });
});

test.each([
  [SMALL, BLACK],
  [RED_PANEL, RED],
  [LARGE, BLACK],
])("an offer on $id has the old price struck through, the saving, and the price reversed", (panel, ink) => {
  const items = layOutTag({ ...CREAM, wasPrice: "€2.99", saving: "-21%" }, panel);
  expect(textsOf(items.filter(({ isStruck }) => isStruck))).toEqual(["\x802.99"]);
  expect(items.find(({ text }) => text === "-21%").ink).toBe(ink);
  expect(items.filter(({ isReversed }) => isReversed)).toMatchObject([
    { text: "\x802", ink },
    { text: "35", ink },
    { text: "." },
  ]);
});

test("a notice takes the place of every amount", () => {
  const texts = textsOf(layOutTag({ ...CREAM, wasPrice: "€2.99", deal: "2 for €4", notice: "Out of stock" }, SMALL));
  expect(texts).toContain("Out of stock");
  expect(texts.join()).not.toContain("\x80");
});

// The standard layouts count on this, and do not measure a plain unit price where it cannot fit.
test.each([SMALL, LARGE])("on $id no plain character is under a third as wide as the bold one", (panel) => {
  const { nameFace, detailFace } = openFonts(graphics, fontFilesFor(panel));
  const characters = Array.from({ length: 224 }, (_, index) => String.fromCharCode(32 + index));
  expect(characters.filter((text) => 3 * detailFace.measure(text).width < nameFace.measure(text).width)).toEqual([]);
});

test("only the large panel has room for a description and a QR code, and a small one is not sent them", () => {
  const tag = { ...CREAM, brand: "Acme", description: "Rich and thick.", qr: "https://example.com" };
  const items = layOutTag(tag, LARGE);
  expect(textsOf(items)).toEqual(expect.arrayContaining(["Acme", "Rich and thick."]));
  expect(items.filter(({ bits }) => bits)).toHaveLength(1);
  expect(prepareTag(tag, SMALL)).toEqual({ tag: CREAM, warnings: [] });
});

test("a brand is still sent where leaving it out would only give the description another line", () => {
  const tag = { ...CREAM, brand: "Acme", description: "Rich and thick. ".repeat(12).trim() };
  for (const words of [1, 4, 6, 8])
    expect(prepareTag({ ...tag, name: "Cream ".repeat(words) }, LARGE).tag.brand).toBe("Acme");
});

sweep(describe).each(PANELS)("%s", (id) => {
  const options = { fonts: [loadFont(CJK_FONT)] };
  const alphabets = [
    "aeilmnWÅÇïjgy@%_1  ",
    "żśłąĘЖщйαΏ ",
    "ệữẩđ ",
    "น้ำปล็ุ",
    "حليبكسً (1) ",
    "חלבֶּ 3% ab ",
    "北海道ゆカ、",
  ];
  const prose = (maxLength) =>
    fc.oneof(
      ...[...alphabets, alphabets[0], alphabets.join("")].map((letters) =>
        fc.string({ unit: fc.constantFrom(...letters), maxLength, size: "max" }),
      ),
      fc.string({ unit: "binary", maxLength: 20 }),
    );
  const sometimes = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
  const tags = fc
    .record({
      name: fc.oneof(prose(30), prose(150)).map((name) => `T${name}`),
      brand: sometimes(prose(30)),
      description: sometimes(prose(100)),
      amount: fc.oneof(fc.nat(999), fc.nat(99_999), fc.nat(99_999_999)),
      currency: fc.constantFrom("EUR", "USD", "JPY", "KWD", "CHF", "PLN", "RUB", "SEK", "INR"),
      locale: fc.constantFrom("en", "de", "fr", "de-CH", "pl", "en-IN", "he"),
      extras: fc.subarray(["unitPrice", "wasPrice", "deal", "per"]),
      barcode: fc.constantFrom(undefined, CREAM.barcode, "20123451", "036000291452", "PLU-4664"),
      qr: sometimes(fc.webUrl({ size: "small" })),
    })
    .map(({ amount, currency, locale, extras, ...fields }) => {
      const price = formatMoney(BigInt(amount), currency, locale);
      const all = { unitPrice: `${price}/kg`, wasPrice: price, deal: "3 for 2", per: "/kg" };
      const chosen = Object.fromEntries(extras.map((field) => [field, all[field]]));
      return {
        ...fields,
        ...chosen,
        price,
        saving: chosen.wasPrice && "-20%",
        decimals: currency === "KWD" ? "3" : undefined,
      };
    });
  const rotations = fc.constantFrom(0, 0, 90, 180, 270);

  /** Nothing where the tag is refused, which only a crowded one or a long price may be. */
  function tryLayOut(tag, panel) {
    try {
      return layOutTag(tag, panel, options);
    } catch (error) {
      expect(error.message).toMatch(/too long for this panel|too much on it/);
      expect(tag.price.length > 9 || [tag.wasPrice, tag.deal, tag.per].filter(Boolean).length > 1).toBe(true);
      return undefined;
    }
  }

  test("any text and price stay on the page, with no overlap and the whole price", () => {
    let drawn = 0;
    const property = fc.property(tags, rotations, (tag, rotation) => {
      const panel = rotatePanel(loadPanel(id), rotation);
      const items = tryLayOut(tag, panel);
      if (!items) return;
      drawn++;
      expect(layoutFaults(items, panel)).toEqual([]);
      const [whole, minor = { text: "" }, mark = { text: "" }] = items.filter(isPriceDigits);
      const number = (text) => /\d(.*\d)?/s.exec(text)[0];
      expect(number(whole.text + mark.text + minor.text)).toBe(number(toLabelText(utilities, toUtf8Bytes(tag.price))));
      if (tag.per) expect(textsOf(items)).toContain("/kg");
      if (tag.deal) expect(textsOf(items).join(" ")).toContain("3 for 2");
      expect(items.filter(({ isStruck }) => isStruck)).toHaveLength(tag.wasPrice ? 1 : 0);
    });
    fc.assert(property, { seed: Number(process.env.SEED ?? SEED), numRuns: 100 * Number(process.env.MORE_RUNS ?? 1) });
    expect(drawn).toBeGreaterThan(70);
  });

  test("painting in bands gives the pixels of one frame, and no item inks outside its box", () => {
    const property = fc.property(tags, rotations, fc.integer({ min: 100, max: 4000 }), (tag, rotation, bytes) => {
      const panel = rotatePanel(loadPanel(id), rotation);
      const items = tryLayOut(tag, panel) ?? [];
      const whole = paintItems(items, panel);
      expect(differingPixels(paintItems(items, panel, bytes), whole)).toBe(0);
      for (const { x, y, width, height } of items) {
        for (let row = y; row < y + height; row++)
          whole.pixels.fill(0, row * whole.width + x, row * whole.width + x + width);
      }
      expect(whole.pixels.findIndex(Boolean)).toBe(-1);
    });
    fc.assert(property, { seed: Number(process.env.SEED ?? SEED), numRuns: 20 * Number(process.env.MORE_RUNS ?? 1) });
  });
});
