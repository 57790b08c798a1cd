import { describe, expect, test } from "vitest";
import { WHITE_PIXEL } from "../../../host/picture/picture.js";
import { showCommand } from "../../../host/repl-text.js";
import { onEveryEngine, sampleOnChip } from "../../helpers/engines.js";
import { editedImage, imageOf, imageOn } from "../../helpers/images.js";
import { boot, call, commandsOf, enter, expectOnGlass } from "../../helpers/label.js";
import { CREAM, PANELS } from "../../helpers/samples.js";
import { SLOW, sweep } from "../../helpers/slow.js";
import { HOUR_MS } from "../../helpers/time.js";

const SSD = "e0213a189";
const EK = "e0583a01";
const PARTIAL = { partial: true };

const priced = (cents) => ({ ...CREAM, price: `€2.${String(cents).padStart(2, "0")}` });
const kindsOf = (label) => label.refreshLog.map(({ kind }) => kind[0]).join("");
const isWhite = (label) => label.glass.pixels.every((pixel) => pixel === WHITE_PIXEL);

async function showEach(label, panel, tags, rotation) {
  for (const tag of tags) {
    expect((await call(label, "show", tag)).error).toBeUndefined();
    expectOnGlass(label, panel, tag, rotation);
  }
}

onEveryEngine((engine) => {
  sampleOnChip(engine, "on e0213a189 is right after", "on e0583a01 takes only", "shipping leaves e0213a179");

  describe("partial refresh", () => {
    test("is off until it is switched on", async () => {
      const label = await boot(imageOf(SSD), engine);
      await showEach(label, SSD, [priced(1), priced(2)]);
      expect(kindsOf(label)).toBe("ff");
    });

    test.each([
      [SSD, false, 1],
      [SSD, true, 1],
      ["e0213a216", false, 2],
      ["e0215a29", true, 2],
    ])("on %s, with ping-pong %s and sleep mode %i, has a full one after 10", async (panel, pingPong, sleepMode) => {
      const label = await boot(imageOn(engine, panel), engine, { quirks: { pingPong } });
      await label.type(`label.set({partial: true, sleepMode: ${sleepMode}})`);
      await showEach(
        label,
        panel,
        Array.from({ length: 13 }, (_, index) => priced(7 * index)),
      );
      expect(kindsOf(label)).toBe("fppppppppppfp");
      expect(commandsOf(label).at(-1)).toBe(sleepMode === 1 ? "10 01" : "10 03");
    });

    test("keeps its count when a waiting tag is replaced", async () => {
      const label = await boot(imageOn(engine, SSD, PARTIAL), engine);
      await label.type("label.set({partialsBeforeFull: 2})");
      await showEach(label, SSD, [priced(1), priced(2)]);
      for (const cents of [3, 4, 5]) await label.type(showCommand(priced(cents)));
      await label.settle();
      expect(kindsOf(label)).toBe("fppf");
      expectOnGlass(label, SSD, priced(5));
    });

    sweep(test).each([SSD, EK])(
      "on %s is right after the panel lost its power, and full after the MCU did",
      async (panel) => {
        const label = await boot(imageOf(panel, PARTIAL), engine);
        await showEach(label, panel, [priced(1)]);
        label.setFaults("no-panel");
        label.setFaults();
        await showEach(label, panel, [priced(2)]);
        await label.cutPower();
        await showEach(label, panel, [priced(3), priced(4)]);
        await call(label, "show", priced(5), { full: true });
        expect(kindsOf(label)).toBe("fpfpf");
      },
    );

    test("is not tried on a panel that has no waveform for it", async () => {
      const label = await boot(imageOf(SSD, PARTIAL), engine, { quirks: { lacksPartialWaveform: true } });
      await showEach(label, SSD, [priced(1), priced(2)]);
      expect(label.output[1]).toContain("this panel has no partial waveform, so the refresh is full");
      expect(kindsOf(label)).toBe("ff");
    });

    sweep(test).each([EK, "e0583a01-red"])("on %s takes only the rows that change", async (panel) => {
      const label = await boot(imageOn(engine, panel, PARTIAL), engine);
      await showEach(label, panel, [priced(1), priced(2)]);
      const [oldRows, newRows, refresh] = ["14", "15", "16"].map(
        (code) => label.trace.find(({ cmd }) => cmd === code).data,
      );
      const [x, y, width, height] = refresh.match(/..../g).map((word) => parseInt(word, 16));
      expect([x, width, y > 0, height < 256]).toEqual([0, 648, true, true]);
      for (const data of [oldRows, newRows])
        expect([data.slice(0, 16), data.length / 2]).toEqual([refresh, 8 + 81 * height]);

      // Too many rows, no rows, then all that the setting allows.
      await showEach(label, panel, [
        { name: "Tea", price: "1" },
        { name: "Tea", price: "1", decimals: "3" },
      ]);
      await label.type("label.set({maxWindowRows: 480})");
      await showEach(label, panel, [priced(3), { name: "Tea", price: "1" }]);
      expect(kindsOf(label)).toBe("fpfffp");
    });
  });

  test.each([...PANELS, "e0583a01-red"])("%s shows a tag in all four rotations", async (panel) => {
    const label = await boot(imageOn(engine, panel), engine);
    if (panel !== "e0213a179") await label.type("label.set({partial: true, mirror: false})");
    if (panel.startsWith(EK)) await label.type("label.set({maxWindowRows: 480})");
    for (const rotation of [90, 180, 270, 0]) {
      await label.type(`label.set({rotation: ${rotation}})`);
      await showEach(label, panel, [priced(11), priced(88)], rotation);
    }
    expect(kindsOf(label)).toBe(panel === "e0213a179" ? "ffffffff" : "fpfpfpfp");
  });

  test.each([
    [SSD, ["white", "black", "floating"]],
    ["e0213a179", ["white", "black", "floating", "red"]],
    [EK, ["white", "black", "floating"]],
    ["e0583a01-red", ["white", "black", "floating", "red"]],
  ])("%s drives its border %j", async (panel, borders) => {
    const label = await boot(imageOn(engine, panel), engine);
    for (const border of borders) {
      await label.type(`label.set({border: "${border}"})`);
      await showEach(label, panel, [{ name: border, price: "1" }]);
    }
    expect(label.refreshLog.map(({ border }) => border)).toEqual(borders);
  });

  test.each([
    ["e0213a179", "10 03"],
    [EK, "07 a5"],
  ])("shipping leaves %s white and in its deepest sleep, until the next tag", async (panel, sleep) => {
    const label = await boot(imageOf(panel), engine);
    await showEach(label, panel, [CREAM]);
    expect(await enter(label, "label.ship()")).toEqual(["Ready to ship"]);
    expect([isWhite(label), commandsOf(label).at(-1)]).toEqual([true, sleep]);
    await showEach(label, panel, [CREAM]);
  });

  test.each(["e0213a179", "e0583a01-red"])(
    "red that has stood a week on %s is cleared with white first",
    async (panel) => {
      const label = await boot(imageOn(engine, panel), engine);
      await label.type("label.setTime(1800000000)");
      await showEach(label, panel, [CREAM]);
      // Neither a new tag nor the daily upkeep moves its red.
      await label.wait(100 * HOUR_MS);
      await showEach(label, panel, [priced(1)]);
      await label.wait(68 * HOUR_MS);
      expect(label.refreshes).toBe(2 + 7);
      await label.type(showCommand(CREAM));
      while (label.refreshes < 10) await label.wait(500);
      expect(isWhite(label)).toBe(true);
      await label.settle();
      expectOnGlass(label, panel, CREAM);
      await showEach(label, panel, [priced(2)]);
      expect(label.refreshes).toBe(12);
      // A tag that never changes is cleared in its upkeep.
      await label.wait(8 * 24 * HOUR_MS);
      expect(label.refreshes).toBe(12 + 8 + 1);
      await label.type("label.set({clearAfterHours: 0})");
      await showEach(label, panel, [priced(3)]);
      await label.wait(8 * 24 * HOUR_MS);
      expect(label.refreshes).toBe(22 + 8);
    },
  );

  test("a clearing pass can be asked for, and wrong options are refused", async () => {
    const label = await boot(imageOf(SSD, PARTIAL), engine);
    await call(label, "show", priced(1));
    await call(label, "show", priced(2), { clear: true });
    expect(kindsOf(label)).toBe("fff");
    for (const options of ["{forse: true}", '{force: "false"}', "true"]) {
      await label.type(`label.show({name: "Tea", price: "1"}, ${options})`);
    }
    await label.settle();
    expect(label.uncaught).toEqual(
      Array(3).fill("the options are force, full and clear, each true or false; and schedule, page and standIn"),
    );
    expectOnGlass(label, SSD, priced(2));
  });
});

test("the model catches a partial refresh that trusts what RAM 26 was left with", SLOW, async () => {
  const edit = [/sendCommand\(WRITE_RED_RAM\);[^]*?: BLACK\);/, "if (!previous) { $& }"];
  const label = await boot(editedImage(SSD, "panel/ssd1680.ts", ...edit, PARTIAL));
  await showEach(label, SSD, [priced(1), priced(2)]);
  await call(label, "show", priced(3));
  expect(label.violations.join()).toMatch(/RAM 26 does not hold what is on the glass/);
});
