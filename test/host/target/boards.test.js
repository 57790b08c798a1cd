import { expect, test } from "vitest";
import { buildImage } from "../../../host/build/image.js";
import { simulateTag } from "../../../host/simulator/simulate.js";
import { boardIds, loadBoard } from "../../../host/target/boards.js";
import { loadPanel } from "../../../host/target/panels.js";
import { CREAM } from "../../helpers/samples.js";
import { scratchFile } from "../../helpers/scratch.js";
import { SLOW } from "../../helpers/slow.js";

const PINS = { cs: "D2", dc: "D3", rst: "D4", busy: "D5", sck: "D28", mosi: "D29" };
const OWN = { version: 1, chip: "nrf52832", storageBytes: 40960, pins: PINS };
const load = (fields) =>
  loadBoard(scratchFile("mine.json", typeof fields === "string" ? fields : JSON.stringify(fields)));

test("the five boards are built in, with the DKs' inverted pins", () => {
  expect(boardIds()).toEqual(["lilygo-t5", "mdbt42q", "nrf52-dk", "nrf52840-dk", "waveshare-esp32"]);
  expect(loadBoard("nrf52-dk").invertedPins).toEqual([13, 14, 15, 16, 17, 18, 19, 20]);
  expect(loadBoard("nrf52840-dk").invertedPins).toEqual([11, 12, 13, 14, 15, 16, 24, 25]);
});

test("a user's board that moves every line onto an inverted pin works", SLOW, async () => {
  const board = load({
    version: 1,
    extends: "nrf52840-dk",
    pins: { cs: "D11", dc: "D12", rst: "D13", busy: "D14", sck: "D15" },
  });
  expect(board.pins).toEqual({ cs: 11, dc: 12, rst: 13, busy: 14, sck: 15, mosi: 45 });
  const { report } = await simulateTag(await buildImage(board, loadPanel("e0213a189")), CREAM);
  expect(report).toMatchObject({ board: "mine", violations: [], refreshes: 1 });
});

test("a board may use the pins of an LM75 that it does not have", () => {
  expect(load({ version: 1, extends: "mdbt42q", pins: { cs: "D28" } }).pins.cs).toBe(28);
});

test("a board file may have a byte-order mark", () => {
  expect(load(`\ufeff${JSON.stringify(OWN)}`).pins.cs).toBe(2);
});

const esp32With = (pins) => ({ version: 1, extends: "lilygo-t5", pins });

test.each([
  [{ ...OWN, pins: { ...PINS, busy: undefined } }, "pins.busy is missing"],
  [{ ...OWN, pins: { ...PINS, dc: "D2" } }, "pins.cs and pins.dc are both D2"],
  [{ ...OWN, pins: { ...PINS, cs: "D32" } }, "pins.cs: D32 does not exist on the nrf52832, which has D0 to D31"],
  [{ ...OWN, pins: { ...PINS, cs: 2 } }, 'pins.cs must be a pin such as "D14"'],
  [
    { ...OWN, pins: { ...PINS, miso: "D7" } },
    'unknown key "miso" (use cs, dc, rst, busy, sck, mosi, bs, power, button, led, battery)',
  ],
  [{ ...OWN, chip: "rp2040" }, "chip must be one of nrf52832, nrf52840, esp32"],
  [{ ...OWN, version: 2 }, "version must be 1"],
  [{ extends: "mdbt42q" }, "version is missing"],
  [{ version: 1, extends: "../package" }, "extends must be one of lilygo-t5"],
  [{ version: 1, extends: "mdbt42q", pins: { cs: "D6" } }, "D6 is used by the serial console"],
  [esp32With({ rst: "D34" }), "D34 is input-only"],
  [esp32With({ cs: "D7" }), "D7 is used by the flash chip"],
  [esp32With({ cs: "D12" }), "MISO"],
  [esp32With({ cs: "D24" }), "D24 does not exist"],
  [{ ...OWN, pins: { ...PINS, dc: undefined } }, "pins.dc is missing"],
  [{ ...OWN, pins: { ...PINS, power: "D5" } }, "pins.busy and pins.power are both D5"],
  [{ ...OWN, restResistors: ["dc"] }, "must be one of rst, cs, power"],
  [{ ...OWN, restResistors: true }, 'restResistors must be a list such as ["rst", "cs"]'],
  [{ ...OWN, spiWires: 2 }, "spiWires must be 3 or 4"],
  [{ ...OWN, sensor: "lm35" }, "sensor must be one of panel, panel-lm75, lm75, mcu"],
  [{ ...OWN, sensor: [] }, "sensor must name a sensor"],
  [{ ...OWN, sensor: "lm75" }, "the sensor lm75 needs its pins"],
  [{ ...OWN, sensor: "lm75", lm75: { scl: "D28", sda: "D7" } }, "pins.sck and lm75.scl are both D28"],
  [{ ...OWN, lm75: { scl: "D7", sda: "D8", address: 0x90 } }, "lm75.address must be from 72 to 79"],
  [{ version: 1, extends: "nrf52-dk", sensor: "lm75", lm75: { scl: "D13", sda: "D7" } }, "D13 is inverted"],
  [{ ...OWN, pins: { ...PINS, led: "D2" } }, "pins.cs and pins.led are both D2"],
  [{ ...OWN, upkeepHour: 24 }, "upkeepHour must be a whole number from 0 to 23"],
  [{ ...OWN, advertMs: 10.5 }, "advertMs must be a whole number from 20 to 10000"],
  [{ ...OWN, awakeSeconds: 5 }, "awakeSeconds must be 0, for never, or at least 30"],
  [{ ...OWN, benchCalls: "none" }, 'benchCalls must be "all", "basic" or "set"'],
  [{ ...OWN, pins: { ...PINS, battery: "D30" } }, "an nRF52 measures its own supply"],
  [esp32With({ battery: "D19" }), "pins.battery must be one of D32 to D39"],
  [esp32With({ battery: "D35" }), "pins.battery needs batteryFullScaleMillivolts and emptyBatteryMillivolts"],
  [esp32With({ led: "D35" }), "pins.led: D35 is input-only"],
  ["{pins:", "is not JSON"],
  ["[]", "must hold a JSON object"],
])("%j is refused", (fields, message) => expect(() => load(fields)).toThrow(message));

test.each([
  { pins: { cs: "D1" } },
  { sensor: "lm75", lm75: { scl: "D1", sda: "D2" } },
  { reservedPins: { D1: "a crystal" } },
])("a built-in board's LED gives way to %j", (fields) =>
  expect(load({ version: 1, extends: "mdbt42q", ...fields }).pins.led).toBeUndefined(),
);

test("BUSY may be on an input-only pin", () => expect(load(esp32With({ busy: "D34" })).pins.busy).toBe(34));
