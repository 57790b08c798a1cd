import { describe, expect, test } from "vitest";
import { buildImage, loadBoard, loadPanel } from "../../../host/index.js";
import { showCommand } from "../../../host/repl-text.js";
import { onEveryEngine, sampleOnChip } from "../../helpers/engines.js";
import { imageOf } from "../../helpers/images.js";
import { boot, call, commandsOf, enter, expectOnGlass } from "../../helpers/label.js";
import { CREAM } from "../../helpers/samples.js";
import { SLOW, sweep } from "../../helpers/slow.js";

const SSD = "e0213a189";
const EK = "e0583a01";
const TEA = { name: "Tea", price: "1" };

// The SSD1680 datasheets' table of twelve-bit codes. 7FF is left out: it is also the power-on value.
const SSD1680_TABLE = [
  ["7fe", 127.875],
  ["640", 100],
  ["500", 80],
  ["4b0", 75],
  ["320", 50],
  ["190", 25],
  ["004", 0.25],
  ["000", 0],
  ["ffc", -0.25],
  ["e70", -25],
  ["c90", -55],
];
// The EK79686 datasheet's table has a row for each code from 11100111, which is -25 °C, up to 00110001.
const EK79686_TABLE = Array.from({ length: 75 }, (_, row) => [
  ((0b11100111 + row) % 256).toString(16).padStart(2, "0"),
  row - 25,
]);

const lastOf = (label, command) => label.trace.findLast(({ cmd }) => cmd === command);

function setEverywhere(label, celsius) {
  for (const sensor in label.world.celsius) label.world.celsius[sensor] = celsius;
}

/** An image for a panel that has waveforms for any temperature, so that nothing is held back or brought into range. */
function unlimitedImage(panel, sensor) {
  // Few rows keep the 75 refreshes quick.
  const limits = { minCelsius: -128, maxCelsius: 128, sources: 128, gates: 64 };
  return buildImage(loadBoard("mdbt42q", { sensor, storageBytes: 49152 }), { ...loadPanel(panel), ...limits });
}

onEveryEngine((engine) => {
  sampleOnChip(engine, "e0213a189 > the waveform is picked");

  describe.each([
    [SSD, SSD1680_TABLE, "1b", "1a", (code) => `${code}0`],
    [EK, EK79686_TABLE, "40", "e5", (code) => code],
  ])("the datasheet's table for %s", (panel, table, readCommand, writeCommand, onBus) => {
    test("every row is read and decoded, and picks the waveform", async () => {
      const label = await boot(unlimitedImage(panel, "panel"), engine);
      for (const [code, celsius, decoded = celsius] of table) {
        setEverywhere(label, celsius);
        expect((await call(label, "ship")).result).toMatchObject({ celsius: decoded, sensor: "panel", notes: [] });
        expect(lastOf(label, readCommand).read).toBe(onBus(code));
        // An SSD1680 has loaded the waveform as it read its own sensor.
        expect(lastOf(label, writeCommand)?.data).toBe(panel === SSD ? undefined : onBus(code));
        expect(label.refreshLog.at(-1).celsius).toBe(decoded);
      }
      expect([label.refreshes, label.violations]).toEqual([table.length, []]);
    });

    test.each(["lm75", "panel-lm75"])("every row that an LM75 can give is written from %s", SLOW, async (sensor) => {
      const label = await boot(unlimitedImage(panel, sensor), engine);
      for (const [code, celsius] of table.filter(([, celsius]) => celsius <= 125)) {
        setEverywhere(label, celsius);
        // The SSD1680 cannot tell an LM75 at exactly 0 °C from its lines tied low.
        const used = panel === SSD && sensor === "panel-lm75" && celsius === 0 ? "panel" : sensor;
        expect((await call(label, "ship")).result).toMatchObject({ celsius, sensor: used });
        if (used === sensor) expect(lastOf(label, writeCommand).data).toBe(onBus(code));
        expect(label.refreshLog.at(-1).celsius).toBe(celsius);
      }
      expect(label.violations).toEqual([]);
    });
  });

  sweep(describe).each([SSD, EK])("%s", (panel) => {
    const APART = { panel: 11, "panel-lm75": 17, lm75: 29, mcu: 35 };
    const bootApart = async (fields, conditions, board) => {
      const label = await boot(imageOf(panel, fields, board), engine, conditions);
      Object.assign(label.world.celsius, APART);
      return label;
    };

    sweep(test).each(Object.keys(APART))("the waveform is picked by %s alone, afresh each time", async (sensor) => {
      const label = await bootApart({ sensor });
      const { result } = await call(label, "show", CREAM);
      expect(result).toMatchObject({ celsius: APART[sensor], sensor, notes: [] });
      label.world.celsius[sensor] = 5;
      await call(label, "show", TEA);
      expect(label.refreshLog.map(({ celsius }) => celsius)).toEqual([APART[sensor], 5]);
      expectOnGlass(label, panel, TEA);
    });

    sweep(test, (sensor) => sensor === "lm75" || sensor === "panel").each([
      ["lm75", "no-lm75", {}, "panel"],
      ["panel-lm75", "no-lm75", {}, "panel"],
      ["panel-lm75", "no-lm75", { sensorLinesGrounded: true }, "panel"],
      [["panel-lm75", "mcu"], "no-lm75", {}, "mcu"],
      ["panel", "sda-unreadable", {}, "mcu"],
      ["panel-lm75", "sda-unreadable", {}, "mcu"],
      [["panel", "lm75"], "sda-unreadable", {}, "lm75"],
    ])("%j with %s and %j falls back to %s and says so", async (sensor, fault, quirks, used) => {
      const label = await bootApart({ sensor }, { faults: [fault], quirks });
      const printed = await enter(label, showCommand(TEA));
      const cause = fault === "no-lm75" ? "the sensor does not answer" : "SDA cannot be read";
      expect(printed[0]).toContain(`Note: no temperature from ${[sensor].flat()[0]}: ${cause}; falling back to`);
      expect(printed.at(-1)).toBe("Tag shown");
      expect(label.refreshLog[0].celsius).toBe(APART[used]);
      expectOnGlass(label, panel, TEA);
    });

    test("a line that goes dead after the first status read is not taken for a temperature", async () => {
      const label = await bootApart({});
      await label.type(showCommand(TEA));
      await label.run(Infinity, () => !label.trace.some(({ read }) => read));
      label.setFaults("sda-unreadable");
      await label.settle();
      expect(label.refreshLog.map(({ celsius }) => celsius)).toEqual([APART.mcu]);
    });

    test("with readBack false the controller is never read", SLOW, async () => {
      const label = await bootApart({ readBack: false, partial: true });
      await call(label, "show", TEA);
      const { result } = await call(label, "show", { ...TEA, price: "2" }, { force: true });
      expect(result).toMatchObject({ sensor: "mcu", readBack: false });
      expect(label.trace.filter(({ read }) => read)).toEqual([]);
      expectOnGlass(label, panel, { ...TEA, price: "2" });
    });

    test("an ESP32 uses its own sensor only when told to, and converts it from °F", SLOW, async () => {
      const chosen = await bootApart({ sensor: "mcu" }, {}, "lilygo-t5");
      expect((await call(chosen, "show", TEA)).result).toMatchObject({ celsius: 35, sensor: "mcu" });

      const label = await bootApart({}, { faults: ["sda-unreadable"] }, "lilygo-t5");
      const { result } = await call(label, "show", TEA);
      expect(result.celsius).toBeUndefined();
      expect(result.notes).toContain("the panel picks its own waveform, and its temperature range is not checked");
      expect(label.refreshLog[0].celsius).toBe(APART.panel);
      expectOnGlass(label, panel, TEA);
    });
  });

  sweep(describe).each([
    [SSD, 50, -0.25, 50.25],
    ["e0213a179", 40, -0.25, 40.25],
    ["e0213a216", 50, -20, 70],
    ["e0215a29", 50, -20, 70],
    [EK, 50, -1, 51],
    ["e0583a01-red", 40, -1, 41],
  ])("%s, rated from 0 to %i °C", (panel, hottest, tooCold, tooHot) => {
    test("is held back outside that unless forced, and refreshed at both ends of it", async () => {
      const label = await boot(imageOf(panel), engine);
      for (const celsius of [tooCold, tooHot]) {
        setEverywhere(label, celsius);
        expect(await enter(label, showCommand(TEA))).toEqual([
          `Update failed: refresh held back: ${celsius} C is outside the panel's range of 0 to ${hottest} C`,
        ]);
      }
      expect(label.refreshes).toBe(0);
      for (const [celsius, force] of [[0], [hottest], [tooCold, true], [tooHot, true]]) {
        setEverywhere(label, celsius);
        const { error, result } = await call(label, "show", TEA, { force: Boolean(force), full: true });
        expect([error, result.celsius, result.notes.length]).toEqual([undefined, celsius, force ? 1 : 0]);
      }
      expect(label.refreshLog.map(({ celsius }) => celsius)).toEqual([0, hottest, 0, hottest]);
      expectOnGlass(label, panel, TEA);
    });
  });
});

test("the model shows that sequence F7 would throw the written temperature away", async () => {
  const label = await boot(imageOf(SSD, { sensor: "mcu" }));
  Object.assign(label.world.celsius, { panel: 11, mcu: 35 });
  await call(label, "show", TEA);
  expect(commandsOf(label).filter((command) => command.startsWith("22"))).toEqual(["22 c0", "22 03", "22 91", "22 c7"]);
  await call(label, "raw", "01 f9 00 00; 3c 05; 21 00 80; 18 80; 1a 23 00; 22 f7; 20");
  expect(label.refreshLog.map(({ celsius }) => celsius)).toEqual([35, 11]);
});
