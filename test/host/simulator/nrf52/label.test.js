// The firmware on the emulated chip, joined to the same models as on the other engines.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ownPath } from "../../../../host/files.js";
import { tagBody } from "../../../../host/link/frame.js";
import { describeDeepestStack } from "../../../../host/simulator/nrf52/deepest-stack.js";
import { describeOnChip, expectWithinLimits } from "../../../helpers/chip.js";
import { shelfink } from "../../../helpers/cli.js";
import { shopImageOf } from "../../../helpers/images.js";
import { boot, call, commandsOf, expectOnGlass, statusOf } from "../../../helpers/label.js";
import { bootKeyed, DEAR_MILK, MILK, PANEL, sendTag } from "../../../helpers/link.js";
import { differingPixels, readPng } from "../../../helpers/pictures.js";
import { CREAM } from "../../../helpers/samples.js";
import { scratchFolder } from "../../../helpers/scratch.js";
import { SLOW, sweep } from "../../../helpers/slow.js";

const PINS = { cs: "D14", dc: "D15", rst: "D16", busy: "D17", sck: "D19", mosi: "D20" };
const OFFER = { ...CREAM, wasPrice: "€2.95", saving: "-20%" };

describeOnChip("the firmware on the emulated chip", () => {
  sweep(test).each([
    [PANEL, {}],
    ["e0213a179", { spiWires: 3, sensor: "lm75" }],
    ["e0583a01-red", { pins: { ...PINS, power: "D4" } }],
  ])("sends %s with %j what it does on Node", async (panel, fields) => {
    const traffic = [];
    for (const engine of ["node", "nrf52"]) {
      const label = await boot(shopImageOf(panel, fields), engine, { temperature: 11 });
      await label.settle();
      expect((await call(label, "show", OFFER)).error).toBeUndefined();
      expectOnGlass(label, panel, OFFER);
      traffic.push([commandsOf(label), (await statusOf(label)).celsius]);
    }
    expect(traffic[1]).toEqual(traffic[0]);
  });

  test("takes a frame over Bluetooth, and names the sources of its deepest calls", async () => {
    const { label, sender } = await bootKeyed("nrf52");
    await sender.send(label, tagBody(MILK));
    await label.settle();
    expectOnGlass(label, PANEL, MILK);
    expectWithinLimits(label);
    const calls = describeDeepestStack(label);
    expect(calls.length).toBeGreaterThan(2);
    for (const line of calls) expect(line).toMatch(/^ +\d+ {2}\.bootcde:\d+:\d+ {2}<- firmware\/[\w/-]+\.ts:\d+$/);
  });

  test("tells of a panel that stays busy as it does on Node", SLOW, async () => {
    const errors = [];
    for (const engine of ["node", "nrf52"]) {
      const label = await boot(shopImageOf(PANEL), engine);
      await label.settle();
      label.setFaults("busy-high");
      errors.push((await call(label, "show", MILK)).error);
    }
    expect(errors).toEqual([expect.stringMatching(/BUSY/), errors[0]]);
  });

  test.each([
    ["frame", 2],
    ["command", 10],
    ["wait", 0],
    ["flash write", 0],
  ])("comes back from a power cut at a %s of a refresh", SLOW, async (step, spared) => {
    const keyed = await bootKeyed("nrf52");
    const { label } = keyed;
    await sendTag(keyed, MILK);
    const commands = label.trace.length;
    let seen = 0;
    label.hardware.fuse.blowsAt = (now) => now === step && label.trace.length > commands && seen++ === spared;
    await sendTag(keyed, DEAR_MILK);
    await label.wait(600_000);
    await label.settle();
    expect(label.halts["power cut"]).toBe(1);
    expectOnGlass(label, PANEL, DEAR_MILK);
  });

  test("simulate offers it, and reports what only it can", SLOW, () => {
    const out = scratchFolder();
    const flags = [ownPath("examples", "products.csv"), "--panel", PANEL, "--out", out];
    expect(shelfink(["simulate", ...flags, "--board", "mdbt42q", "--engine", "nrf52"])).toMatchObject({
      status: 0,
      stderr: "",
    });
    shelfink(["render", ...flags]);
    const [glass, rendered] = ["glass.png", "MILK-1L.png"].map((name) => readPng(readFileSync(join(out, name))));
    expect(differingPixels(glass, rendered)).toBe(0);
    const { engine, peakBlocks, leastFreeStackBytes, instructions, cycles } = JSON.parse(
      readFileSync(join(out, "report.json")),
    );
    expect([engine, peakBlocks > 500, leastFreeStackBytes > 0, cycles > instructions]).toEqual([
      "nrf52",
      true,
      true,
      true,
    ]);
  });
});
