import { expect, test } from "vitest";
import { simulatePlan } from "../../../host/simulator/simulate.js";
import { loadBoard } from "../../../host/target/boards.js";
import { floatingLineWarnings } from "../../../host/target/floating-lines.js";
import { shelfink } from "../../helpers/cli.js";
import { shopImageOf } from "../../helpers/images.js";
import { CREAM } from "../../helpers/samples.js";
import { SLOW } from "../../helpers/slow.js";
import { NOON } from "../../helpers/time.js";

const BOARD = "waveshare-esp32";
const PANEL = "e0213a189";
const SWITCHED = { cs: "D15", dc: "D27", rst: "D26", busy: "D25", sck: "D13", mosi: "D14", power: "D33" };

test.each([
  [{}, /not known to have a pull-up on RST and CS.*"restResistors": \["rst","cs"\]/],
  [{ restResistors: ["cs"] }, /pull-up on RST,.*\["cs","rst"\]/],
  [{ parkResetLow: true }, /pull-down on RST and CS/],
  [{ pins: SWITCHED }, /keeps the panel's power switch off.*\["power"\]/],
])("an ESP32 board with %j gets a warning", (fields, warning) => {
  expect(floatingLineWarnings(loadBoard(BOARD, fields))).toEqual([expect.stringMatching(warning)]);
});

test.each([
  [BOARD, { restResistors: ["rst", "cs"] }],
  [BOARD, { pins: SWITCHED, restResistors: ["power"] }],
  [BOARD, { awakeSeconds: 0 }],
  ["mdbt42q", {}],
])("%s with %j gets none", (board, fields) => expect(floatingLineWarnings(loadBoard(board, fields))).toEqual([]));

test("a simulation notes lines that float, and charges for them while the chip sleeps", async () => {
  const image = await shopImageOf(PANEL, {}, BOARD);
  const dayWith = async (restResistors) => {
    const held = { ...image, board: { ...image.board, restResistors } };
    const options = { start: NOON, days: 1, changesPerDay: 0 };
    const { report } = await simulatePlan(held, { tag: CREAM, schedule: [] }, "node", options);
    expect([report.errors, report.violations]).toEqual([[], []]);
    return { notes: report.notes, microamps: report.energy.microamps.pins };
  };
  expect(await dayWith(["rst", "cs"])).toEqual({ notes: [], microamps: expect.closeTo(0, 1) });
  expect(await dayWith(["cs"])).toEqual({
    notes: [expect.stringContaining("pull-up on RST")],
    microamps: expect.closeTo(500, -1),
  });
});

test("build warns of them", SLOW, () => {
  const { status, stderr } = shelfink(["build", "--board", BOARD, "--panel", PANEL]);
  expect([status, stderr]).toEqual([0, expect.stringContaining("warning: an ESP32's pins float in deep sleep")]);
});
