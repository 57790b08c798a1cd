import createBidi from "bidi-js";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { MAX_TAG_BYTES, sizeOf } from "../../../firmware/repl/read-tag.js";
import { shapeText } from "../../../host/fonts/shaping.js";
import { fallbackTypefaces } from "../../../host/fonts/typeface.js";
import { layOutTag, loadFont, loadPanel, prepareTag, renderTag, rotatePanel } from "../../../host/index.js";
import { differingPixels } from "../../helpers/pictures.js";
import { CJK_FONT, exampleTags, PANELS, SEED } from "../../helpers/samples.js";

const [SMALL, LARGE] = ["e0213a189", "e0583a01"].map(loadPanel);
const fonts = [loadFont(CJK_FONT)];
const named = (name) => ({ name, price: "1" });
const linesOf = (name, panel) => layOutTag(named(name), panel, { fonts }).filter(({ face }) => face?.attachment);

test.each(PANELS)("every example language is drawn whole on %s, with no warning", (id) => {
  for (const tag of Object.values(exampleTags("languages.csv"))) {
    expect(prepareTag(tag, loadPanel(id), { fonts }).warnings).toEqual([]);
    expect(prepareTag(tag, loadPanel(id), { fonts }).tag.name[2].replaceAll(" ", "").length).toBeGreaterThan(8);
    expect(layOutTag(tag, loadPanel(id), { fonts }).some(({ text }) => text?.includes("\x85"))).toBe(false);
  }
});

test("Western European text needs nothing attached", () => {
  const tag = { name: "Œufs d’Åland – Šunka…", price: "1,99\u202f€" };
  expect(prepareTag(tag, SMALL)).toEqual({ tag, warnings: [] });
});

describe.each([SMALL, LARGE])("on $id", (panel) => {
  const glyphCount = (name) =>
    [...prepareTag(named(name), panel).tag.name[3].slice(7)].filter((width) => width !== "\0").length;

  test("each glyph is attached once, beside an ellipsis", () => {
    expect([glyphCount("Ж"), glyphCount("ЖЖЖЖЖ"), glyphCount("Чай чай")]).toEqual([2, 2, 6]);
  });

  test("the glyphs of what is cut off are not attached", () => {
    expect(glyphCount(`${"ЩЖЮ ".repeat(49)}булк`)).toBe(6);
  });

  test("a character that no font has is named, with the remedy", () => {
    expect(prepareTag(named("Tea 茶"), panel).warnings).toEqual([
      'no font has "茶" (U+8336) in the name: give one that does with --font FILE',
    ]);
    expect(prepareTag(named("Tea 茶"), panel, { fonts }).warnings).toEqual([]);
  });

  test("decomposed accents give the same picture as composed ones", () => {
    const [composed, decomposed] = ["NFC", "NFD"].map((form) => renderTag(named("Nước mắm".normalize(form)), panel));
    expect(differingPixels(decomposed, composed)).toBe(0);
  });

  test("Arabic letters are joined into one stroke, at the right", () => {
    const [line] = linesOf("سلمك", panel);
    const { pixels, width } = renderTag(named("سلمك"), panel);
    const hasInk = (x) =>
      Array.from({ length: line.height }, (_, y) => pixels[(line.y + y) * width + line.x + x]).some(Boolean);
    expect(Array.from({ length: line.width }, (_, x) => Number(hasInk(x))).join("")).toMatch(/^0*1+0*$/);
    expect(width - line.x - line.width).toBeLessThan(width / 20);
  });

  test("a long name in ideographs keeps within a tag's bytes, and says if that cut it", () => {
    const name =
      "北海道産特選無洗米有機栽培玄米緑茶抹茶紅茶烏龍珈琲牛乳豆腐味噌醤油砂糖塩酢酒鮭鯖鰯鮪鰹昆布海苔椎茸人参大根白菜葱";
    const { tag, warnings } = prepareTag(named(name), panel, { fonts });
    expect(sizeOf(tag)).toBeLessThanOrEqual(MAX_TAG_BYTES);
    expect(warnings).toEqual(
      panel === LARGE ? [expect.stringMatching(/name is cut short, because a tag holds 2200 bytes/)] : [],
    );
  });
});

test("attached text shrinks before a word of it is broken", () => {
  const lines = linesOf("Молоко пастеризованное", rotatePanel(loadPanel("e0213a216"), 90));
  expect(lines.map(({ text }) => text.length)).toEqual([7, 15]);
});

test("a currency's sign is attached, and the digits of the price never are", () => {
  for (const [price, sent] of [
    ["4,99\xa0zł", "4,99\xa0¤"],
    ["₽339.99", "¤339.99"],
    ["руб. 5", "¤ 5"],
    ["0.750\xa0د.ك.", "0.750\xa0¤"],
  ]) {
    expect(prepareTag({ name: "Tea", price }, SMALL).tag).toEqual({
      name: "Tea",
      price: sent,
      sign: expect.any(Array),
    });
  }
});

describe("shaping", () => {
  const typefaces = [...fallbackTypefaces(true), ...fonts];
  const wordLengths = (text) =>
    shapeText(text, typefaces)
      .clusters.map(({ mayBreakAfter }) => (mayBreakAfter ? "x|" : "x"))
      .join("")
      .split("|")
      .map(({ length }) => length);

  test("Thai breaks between words, and keeps its marks with their letters", () => {
    expect(wordLengths("น้ำปลา ข้าวหอม").reduce((sum, length) => sum + length)).toBe(11);
    expect(wordLengths("ข้าวหอม")).toEqual([3, 3]);
  });

  test("a line does not start with closing punctuation", () => expect(wordLengths("緑茶、紅茶。")).toEqual([3, 3]));

  test("a label puts any mix of directions in the order of the Unicode algorithm", () => {
    const bidi = createBidi();
    const words = fc.array(fc.constantFrom("אב", "גדה", "ab", "cde", "12", "3.4", "5%"), {
      minLength: 1,
      maxLength: 5,
    });
    const property = fc.property(words, fc.nat(5), (others, at) => {
      const text = others.toSpliced(at, 0, "וז").join(" ");
      const codes = prepareTag(named(text), LARGE).tag.name[2].replaceAll(" ", "");
      const { clusters } = shapeText(text, [fallbackTypefaces(true)[0]]);
      const idOf = (character) => fallbackTypefaces(true)[0].shaper.nominalGlyph(character.codePointAt(0));
      const ids = new Map([...codes].map((code, index) => [code, clusters[index].glyphs[0].id]));
      const [line] = linesOf(text, LARGE);
      const expected = bidi.getReorderedString(text, bidi.getEmbeddingLevels(text));
      expect([...line.text].map((code) => ids.get(code))).toEqual([...expected].map(idOf));
    });
    fc.assert(property, { seed: SEED, numRuns: 150 });
  });
});
