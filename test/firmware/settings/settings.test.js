import { describe, expect, test } from "vitest";
import { buildImage, loadBoard, loadPanel } from "../../../host/index.js";
import { onEveryEngine, sampleOnChip } from "../../helpers/engines.js";
import { imageOn } from "../../helpers/images.js";
import { boot, call, enter, expectOnGlass } from "../../helpers/label.js";
import { CREAM } from "../../helpers/samples.js";

const SSD = "e0213a189";
const EK = "e0583a01";

// Each code is from the datasheets' tables.
const OVERRIDES = [
  [SSD, { booster: [0x8b, 0x9c, 0x96, 0x0f] }, { "0c": "8b9c960f" }],
  [SSD, { driveMillivolts: [20000, 15000, -15000, 5000] }, { "03": "17", "04": "41a832" }],
  [SSD, { driveMillivolts: [10000, 8800, -5000, 2400] }, { "03": "03", "04": "ce8e0a" }],
  [SSD, { driveMillivolts: [15000, 17000, -17000, 9000] }, { "03": "0d", "04": "4b233a" }],
  [SSD, { vcomMillivolts: -200 }, { "2c": "08" }],
  [SSD, { vcomMillivolts: -1700 }, { "2c": "44" }],
  [SSD, { vcomMillivolts: -3000 }, { "2c": "78" }],
  [EK, { booster: [0xef, 0xee, 0x38] }, { "06": "efee38" }],
  [EK, { driveMillivolts: [20000, 15000, -15000, 11000] }, { "01": "03003f3f56" }],
  [EK, { driveMillivolts: [13000, 7200, -2400, 7000] }, { "01": "030718002e" }],
  [EK, { vcomMillivolts: -100 }, { 82: "00" }],
  [EK, { vcomMillivolts: -2950 }, { 82: "39" }],
];

const REFUSED = [
  [SSD, { rotation: 45 }, "rotation must be a number from 0 to 270, in steps of 90"],
  [SSD, { rotation: "90" }, "rotation must be a number"],
  [SSD, { rotation: null }, "rotation must be a number"],
  [SSD, { mirror: "false" }, "mirror must be true or false"],
  [SSD, { sourceOffset: 4 }, "sourceOffset must be a number from -8 to 40, in steps of 8"],
  [SSD, { sourceOffset: 48 }, "sourceOffset must be a number from -8 to 40"],
  [SSD, { border: "red" }, "border must be one of white, black, floating"],
  [SSD, { sleepMode: 3 }, "sleepMode must be a number from 1 to 2"],
  [SSD, { partialsBeforeFull: 0 }, "partialsBeforeFull must be a number from 1 to 50"],
  [SSD, { minSupplyMillivolts: 2.5 }, "minSupplyMillivolts must be a number from 2200 to 2600"],
  [SSD, { unlock: true }, "unlock is not available on this panel"],
  [SSD, { booster: [0x8b, 0x9c, 0x96] }, "booster must be a list of 4 bytes"],
  [SSD, { booster: [0x8b, 0x93, 0x96, 0x0f] }, "booster[1] must have 4 or more in its low four bits"],
  [SSD, { booster: [0x8b, 0x9c, 0x96, 0x40] }, "booster[3] must be a number from 0 to 63"],
  [SSD, { driveMillivolts: [20500, 15000, -15000, 5000] }, "driveMillivolts[0] must be a number from 10000 to 20000"],
  [SSD, { driveMillivolts: [20000, 17200, -15000, 5000] }, "driveMillivolts[1] from 9000 up must be a number"],
  [SSD, { driveMillivolts: [20000, 15000, 15000, 5000] }, "driveMillivolts[2] must be a number from -17000 to -5000"],
  [SSD, { driveMillivolts: [20000, 15000, -15000, 8900] }, "driveMillivolts[3] under 9000 must be a number"],
  [SSD, { driveMillivolts: [20000, 5000, -15000, 6000] }, "must have red below source high"],
  [SSD, { vcomMillivolts: -100 }, "vcomMillivolts must be a number from -3000 to -200"],
  [SSD, { vcomMillivolts: 2000 }, "vcomMillivolts must be a number from -3000 to -200"],
  ["e0213a179", { partial: true }, "partial is not available on this panel"],
  [EK, { sleepMode: 2 }, "sleepMode is not available on this panel"],
  [EK, { invertRed: true }, "invertRed is not available on this panel"],
  [EK, { sourceOffset: -8 }, "sourceOffset must be a number from 0 to 64"],
  [EK, { minSupplyMillivolts: 2600 }, "minSupplyMillivolts must be a number from 2200 to 2500"],
  [EK, { booster: [0x17, 0x17, 0x40] }, "booster[2] must be a number from 0 to 63"],
  [EK, { driveMillivolts: [20000, 15200, -15000, 5000] }, "driveMillivolts[1] must be a number from 2400 to 15000"],
  [EK, { vcomMillivolts: -3050 }, "vcomMillivolts must be a number from -3000 to -100"],
];

test.each(REFUSED)("the build for %s refuses %j", async (panel, settings, message) => {
  await expect(buildImage(loadBoard("mdbt42q", settings), loadPanel(panel))).rejects.toThrow(message);
});

onEveryEngine((engine) => {
  sampleOnChip(engine, "e0213a189 > label.set refuses", "a board file's settings hold");

  describe.each([SSD, "e0213a179", EK])("%s", (panel) => {
    test("label.set refuses what the build does, and then changes nothing", async () => {
      const cases = [...REFUSED.filter(([id]) => id === panel), [panel, { rotate: 90 }, "there is no setting rotate"]];
      const label = await boot(imageOn(engine, panel), engine);
      for (const [, settings] of cases) await label.type(`label.set(${JSON.stringify({ invert: true, ...settings })})`);
      expect(label.uncaught.splice(0)).toEqual(cases.map(([, , message]) => expect.stringContaining(message)));
      await call(label, "show", CREAM);
      expectOnGlass(label, panel, CREAM);
    });
  });

  test.each([SSD, EK])(
    "overrides reach the refresh of %s as the datasheet's codes, and can be undone",
    async (panel) => {
      const label = await boot(imageOn(engine, panel), engine);
      for (const [, settings, registers] of [...OVERRIDES.filter(([id]) => id === panel), [panel, {}, {}]]) {
        await label.type("label.set({booster: undefined, driveMillivolts: undefined, vcomMillivolts: undefined})");
        await label.type(`label.set(${JSON.stringify(settings)})`);
        await call(label, "ship");
        expect(label.refreshLog.at(-1).overrides).toEqual(registers);
      }
      expect(label.violations).toEqual([]);
    },
  );

  test("a board file's settings hold from boot; label.set adds to them, past a restart too", async () => {
    const label = await boot(imageOn(engine, SSD, { rotation: 180, vcomMillivolts: -1700 }), engine);
    const settings = async (changes) => JSON.parse(await enter(label, `print(JSON.stringify(label.set(${changes})))`));
    await call(label, "show", CREAM);
    expectOnGlass(label, SSD, CREAM, 180);
    await settings("{rotation: 90}");
    expect(await settings('{border: "black"}')).toMatchObject({ rotation: 90, border: "black", vcomMillivolts: -1700 });
    await call(label, "show", CREAM);
    expectOnGlass(label, SSD, CREAM, 90);
    expect(label.refreshLog.map(({ overrides }) => overrides)).toEqual([{ "2c": "44" }, { "2c": "44" }]);
    await label.cutPower();
    await call(label, "show", CREAM, { full: true });
    expectOnGlass(label, SSD, CREAM, 90);
    await settings("{vcomMillivolts: undefined}");
    await label.cutPower();
    expect(await settings("")).toEqual({ rotation: 90, border: "black", resetPulseMs: 2 });
    await call(label, "show", CREAM);
    expect(label.refreshLog.at(-1)).toMatchObject({ border: "black", overrides: {} });
    expect(await settings('"board"')).toEqual({ rotation: 180, vcomMillivolts: -1700, resetPulseMs: 2 });
    await call(label, "show", CREAM);
    expectOnGlass(label, SSD, CREAM, 180);
  });

  test("an EK79686 that needs the vendor's writes gets them from unlock", async () => {
    const label = await boot(imageOn(engine, EK), engine, { quirks: { needsUnlock: true } });
    expect((await call(label, "show", CREAM)).error).toMatch(/after refresh/);
    expect(label.violations.splice(0).join()).toMatch(/needs its vendor writes/);
    await label.type("label.set({unlock: true})");
    await call(label, "show", CREAM);
    expectOnGlass(label, EK, CREAM);
  });
});
