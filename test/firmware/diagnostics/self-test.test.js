import { describe, expect, test } from "vitest";
import { onEveryEngine, sampleOnChip } from "../../helpers/engines.js";
import { benchImageOn, imageOf } from "../../helpers/images.js";
import { boot, call, enter, expectOnGlass } from "../../helpers/label.js";
import { expectGolden } from "../../helpers/pictures.js";
import { CREAM, PANELS } from "../../helpers/samples.js";
import { sweep } from "../../helpers/slow.js";

const SSD = "e0213a189";
const EK = "e0583a01";
const RED = "e0213a179";

const verdicts = (report) => Object.values(report).map((line) => /^(ok|warning|FAILED|not tested)/.exec(line)[1]);

/** The looks that docs/diagnosis.md shows, each with the quirk that causes it and the setting that it names. */
const LOOKS = [
  ["right", {}, {}],
  ["offset-plus", { sourceOffset: 8 }, { sourceOffset: 8 }],
  ["offset-minus", { sourceOffset: -8 }, { sourceOffset: -8 }],
  ["mirrored", { mirrored: true }, { mirror: true }],
  ["inverted", { inverted: true }, { invert: true }],
  ["red-inverted", { redInverted: true }, { invertRed: true }],
];

onEveryEngine((engine) => {
  sampleOnChip(
    engine,
    "a sound e0213a189",
    "a sound e0583a01 ",
    "e0213a189 > busy-high",
    "e0213a189 > low-supply",
    "card that looks right",
  );

  test.each([...PANELS, "e0583a01-red"])("a sound %s passes, and prints a line for each part", async (panel) => {
    const label = await boot(benchImageOn(engine, panel), engine);
    expect(await enter(label, "label.selfTest()")).toEqual([
      "wiring: ok: commands, reads, RST and BUSY all work",
      expect.stringMatching(
        panel.startsWith(EK) ? /^controller: ok: EK79686, .*revision 0102/ : /^controller: ok: SSD1680/,
      ),
      "temperature: ok: 23 C from panel",
      "supply: ok: high voltages ready, 2500 mV or more",
      expect.stringMatching(/^panel: ok: .*docs\/diagnosis.md$/),
    ]);
    expect(label).toMatchObject({ refreshes: 1, violations: [] });
  });

  sweep(describe).each([SSD, EK])("%s", (panel) => {
    const UNTESTED = Array(4).fill("not tested");
    test.each([
      ["busy-high", ["FAILED", ...UNTESTED], /BUSY stayed high/],
      ["busy-low", ["FAILED", ...UNTESTED], /BUSY stayed low/],
      ["busy-unwired", ["FAILED", ...UNTESTED], /BUSY is not connected/],
      ["no-panel", ["FAILED", ...UNTESTED], /no panel answers/],
      // Straight after power-up, when an update would not need RST.
      ["rst-unwired", ["FAILED", ...UNTESTED], /check the RST wiring/],
      ["sda-unreadable", ["warning", "not tested", "ok", "not tested", "ok"], /SDA cannot be read/],
      ["no-lm75", ["ok", "ok", "warning", "ok", "ok"], /no temperature from lm75/],
      ["low-supply", ["ok", "ok", "ok", "FAILED", "not tested"], /under 2500 mV/],
      ["dead-booster", ["ok", "ok", "ok", "FAILED", "ok"], /booster/],
      ["cracked", ["ok", "ok", "ok", "ok", panel === EK ? "FAILED" : "ok"], /may be cracked|break cannot be sensed/],
    ])("%s is put down to the right part", async (fault, expected, words) => {
      const label = await boot(benchImageOn(engine, panel, { sensor: "lm75" }), engine, { faults: [fault] });
      const { error, result } = await call(label, "selfTest");
      expect(verdicts(result)).toEqual(expected);
      expect(Object.values(result).join()).toMatch(words);
      expect(error !== undefined).toBe(expected.includes("FAILED"));
      expect(label).toMatchObject({ isPanelAsleep: true, violations: [] });
    });

    test("cold fails the temperature and holds the card back", async () => {
      const label = await boot(imageOf(panel), engine, { temperature: -10 });
      const { error, result } = await call(label, "selfTest");
      expect([error, result.panel]).toEqual([
        "the self-test failed: temperature",
        "not tested: the test card is held back",
      ]);
    });

    test("the tag after the card is drawn in full", async () => {
      const label = await boot(imageOf(panel, { partial: true }), engine);
      await call(label, "show", CREAM);
      await call(label, "selfTest");
      expect((await call(label, "show", { ...CREAM, price: "€2.49" })).result.refresh).toBe("full");
      expectOnGlass(label, panel, { ...CREAM, price: "€2.49" });
    });
  });

  test.each(LOOKS)("the golden card that looks %s", async (name, quirks) => {
    const label = await boot(benchImageOn(engine, RED), engine, { quirks });
    await call(label, "selfTest");
    expectGolden(label.glass, `card-${name}`, engine);
    if (name === "right") expectGolden(label.glassAt(180), "card-upside-down", engine);
  });

  sweep(describe).each([RED, "e0213a216", EK, "e0583a01-red"])("on %s", (panel) => {
    const applies = ([name]) =>
      name !== "right" &&
      !(name === "red-inverted" && !/179|red/.test(panel)) &&
      !(name === "offset-minus" && panel.startsWith(EK));
    const all = LOOKS.filter(applies).filter(([name]) => name !== "offset-minus");
    const together = ["all at once", ...[1, 2].map((column) => Object.assign({}, ...all.map((look) => look[column])))];

    test.each([...LOOKS.filter(applies), together])("%s is mended by its setting", async (_, quirks, settings) => {
      const label = await boot(imageOf(panel), engine, { quirks });
      await call(label, "show", CREAM);
      label.violations.length = 0;
      expect(() => expectOnGlass(label, panel, CREAM)).toThrow();
      await label.type(`label.set(${JSON.stringify({ ...settings, partial: panel !== RED })})`);
      for (const tag of [CREAM, { ...CREAM, price: "€2.49" }]) {
        await call(label, "show", tag);
        expectOnGlass(label, panel, tag);
      }
    });
  });
});

// The stairs are 8 pixels deep. Whatever the rotation and the mirroring, too low an offset must cost the + side one.
sweep(describe).each([SSD, EK])("the stairs on %s", (panel) => {
  test.each([0, 90, 180, 270].flatMap((rotation) => [false, true].map((mirror) => [rotation, mirror])))(
    "lose a step on the + side at rotation %i and mirror %s",
    async (rotation, mirror) => {
      const label = await boot(imageOf(panel), "node", { quirks: { mirrored: mirror, sourceOffset: 8 } });
      const image = await imageOf(panel);
      const cardWith = async (sourceOffset) => {
        await label.type(`label.set(${JSON.stringify({ rotation, mirror, sourceOffset })})`);
        await call(label, "selfTest");
        return label.glassAt((360 - 90 * image.panel.quarterTurns) % 360);
      };
      const [wrong, right] = [await cardWith(0), await cardWith(8)];
      const { width, height } = right;
      const column = ({ pixels }, x) => Array.from({ length: height }, (_, y) => pixels[y * width + x]).join("");
      // A plus has more ink than a minus, and the two corners are otherwise alike.
      const inkNear = (isFirst) =>
        right.pixels.filter((pixel, index) => {
          const [x, y] = [index % width, Math.floor(index / width)];
          return pixel && (isFirst ? x : width - 1 - x) < width / 2 && Math.min(y, height - 1 - y) < height / 5;
        }).length;
      const [edge, inward] = inkNear(true) > inkNear(false) ? [0, 1] : [width - 1, -1];
      expect(column(wrong, edge + inward)).toBe(column(right, edge + 9 * inward));
      expect(column(wrong, edge + inward)).not.toBe(column(right, edge + inward));
    },
  );
});
