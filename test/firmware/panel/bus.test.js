import { describe, expect, test, vi } from "vitest";
import { showCommand } from "../../../host/repl-text.js";
import { loadBoard } from "../../../host/target/boards.js";
import { onEveryEngine, sampleOnChip } from "../../helpers/engines.js";
import { editedImage, imageOf, imageOn } from "../../helpers/images.js";
import { boot, call, enter, expectOnGlass } from "../../helpers/label.js";
import { CREAM } from "../../helpers/samples.js";
import { SLOW, sweep } from "../../helpers/slow.js";

const PINS = { cs: "D14", dc: "D15", rst: "D16", busy: "D17", sck: "D19", mosi: "D20" };
const THREE_WIRE = { spiWires: 3, pins: { ...PINS, dc: null, bs: "D3" } };
const EVERY_LINE = { pins: { ...PINS, bs: "D3", power: "D4" } };
const ALL_INVERTED = { ...EVERY_LINE, invertedPins: Object.values(EVERY_LINE.pins) };

const traffic = (label) => label.trace.map(({ cmd, data, read }) => ({ cmd, data, read }));

async function shown(image, engine, conditions) {
  const label = await boot(image, engine, conditions);
  expect(await enter(label, showCommand(CREAM))).toEqual(["Tag shown"]);
  return label;
}

onEveryEngine((engine) => {
  sampleOnChip(
    engine,
    "reads on e0213a179",
    "reads on e0213a216",
    "a board with BS and a power switch",
    "a long reset",
  );

  // The frame of the second does not divide into eights, so its last words take another path.
  sweep(test).each(["e0213a179", "e0213a216", "e0583a01"])(
    "3-wire SPI writes and reads on %s what 4-wire does",
    async (panel) => {
      const label = await shown(imageOf(panel, THREE_WIRE), engine);
      expectOnGlass(label, panel, CREAM);
      expect(traffic(label)).toEqual(traffic(await shown(imageOf(panel), "node")));
    },
  );

  sweep(describe, (_, fields) => fields === EVERY_LINE).each([
    ["BS strapped and DC held low", { spiWires: 3 }],
    ["BS and a power switch", EVERY_LINE],
    ["an active-low power switch", { ...EVERY_LINE, powerActiveLow: true }],
    ["every line inverted", ALL_INVERTED],
    ["every line inverted, on three wires", { ...ALL_INVERTED, spiWires: 3, powerActiveLow: true }],
  ])("a board with %s", (_, fields) => {
    test.each([false, true])("works, with chipSelectPerByte %s", SLOW, async (chipSelectPerByte) => {
      const label = await boot(imageOn(engine, "e0213a216", fields), engine, {
        quirks: { needsChipSelectPerByte: chipSelectPerByte },
      });
      await label.type(`label.set({partial: true, chipSelectPerByte: ${chipSelectPerByte}})`);
      await call(label, "show", CREAM);
      const { result } = await call(label, "show", { ...CREAM, price: "€2.49" });
      expect(result).toMatchObject({ celsius: 23, sensor: "panel", refresh: "partial", notes: [] });
      expectOnGlass(label, "e0213a216", { ...CREAM, price: "€2.49" });
    });
  });

  test("the 5.83-inch panel takes its frames with a chip select for each byte", SLOW, async () => {
    const quirks = { needsChipSelectPerByte: true };
    expectOnGlass(await shown(imageOf("e0583a01", { chipSelectPerByte: true }), engine, { quirks }), "e0583a01", CREAM);
    const without = await shown(imageOf("e0583a01"), "node", { quirks });
    expect(without.violations.join()).toMatch(/a second byte under one chip select was lost/);
  });

  test.each([
    ["3-wire SPI", THREE_WIRE],
    ["a chip select for each byte", { chipSelectPerByte: true }],
  ])("with %s, JavaScript does not go through a frame byte by byte", SLOW, async (_, fields) => {
    const label = await boot(imageOf("e0583a01", fields), engine);
    const spies = ["digitalWrite", "shiftOut"].map((name) => vi.spyOn(label.machine, name));
    await enter(label, showCommand(CREAM));
    const calls = spies.flatMap(({ mock }) => mock.calls).length;
    const frameBytes = (2 * 648 * 480) / 8;
    expect(calls).toBeGreaterThan(0);
    expect(calls).toBeLessThan(frameBytes / 20);
  });

  test("a panel whose power a long reset cuts is named, and works with the default pulse", async () => {
    const label = await boot(imageOn(engine, "e0213a189"), engine, { quirks: { longestResetMs: 5 } });
    await label.type("label.set({resetPulseMs: 10})");
    expect((await call(label, "show", CREAM)).error).toMatch(/check the RST wiring and resetPulseMs/);
    await label.type("label.set({resetPulseMs: undefined})");
    await call(label, "show", CREAM);
    expectOnGlass(label, "e0213a189", CREAM);
  });
});

test("hardware SPI is set up once in an update, which an ESP32 does not warn of", SLOW, async () => {
  const label = await boot(imageOf("e0583a01", {}, "waveshare-esp32"));
  await label.type('{ const setup = SPI1.setup; SPI1.setup = spi => { print("setup"); setup(spi); } }');
  expect(await enter(label, showCommand(CREAM))).toEqual(["setup", "Tag shown"]);
});

describe.each(["e0213a189", "e0583a01"])("%s", (panel) => {
  test.each([3, 4])(
    "an image for %i wires fails, and points to BS, where that is strapped the other way",
    SLOW,
    async (wires) => {
      const image = await imageOf(panel, { spiWires: wires });
      const label = await boot({ ...image, board: loadBoard("mdbt42q", { spiWires: 7 - wires }) });
      expect((await call(label, "show", CREAM)).error).toMatch(/the controller is silent, so check .* BS$/);
      expect(label.refreshes).toBe(0);
    },
  );
});

test.each([
  ["left on", /drive\(wiring.powerLine, 0\)/, "{}", /power switch was left on/],
  ["off with lines high", /losesPower \? 0 : 1/, "1", /CS was not left low, so it feeds the unpowered panel/],
])("a panel's power %s is caught", SLOW, async (_, pattern, replacement, expected) => {
  const label = await shown(editedImage("e0213a189", "panel/bus.ts", pattern, replacement, EVERY_LINE));
  expect(label.violations.join()).toMatch(expected);
});
