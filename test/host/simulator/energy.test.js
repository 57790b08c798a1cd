import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { ownPath } from "../../../host/files.js";
import { cpuMicroampsOf } from "../../../host/simulator/energy/days.js";
import { countingScript } from "../../../host/simulator/energy/cycles.js";
import { simulatePlan } from "../../../host/simulator/simulate.js";
import { describeOnChip } from "../../helpers/chip.js";
import { shelfink } from "../../helpers/cli.js";
import { interpreter } from "../../helpers/engines.js";
import { editedImage, imageOf, shopImageOf } from "../../helpers/images.js";
import { isOnGlass } from "../../helpers/label.js";
import { differingPixels, readPng } from "../../helpers/pictures.js";
import { CREAM } from "../../helpers/samples.js";
import { scratchFile, scratchFolder } from "../../helpers/scratch.js";
import { SLOW, sweep } from "../../helpers/slow.js";
import { NOON } from "../../helpers/time.js";

const SSD = "e0213a189";
const DAY = 86400;
const TARGET = ["--board", "mdbt42q", "--panel", SSD];
const PLAN = { tag: CREAM, schedule: [] };
const changedPlan = (raise) => ({ ...PLAN, tag: { ...CREAM, price: `€2.3${raise}` } });

async function live(image, options = {}, engine = "node") {
  const { report } = await simulatePlan(await image, PLAN, engine, { start: NOON, days: 4, changedPlan, ...options });
  expect([report.errors, report.violations]).toEqual([[], []]);
  return { ...report.energy.microamps, ...report };
}

test("the parts that can be worked out by hand come out so", async () => {
  const result = await live(imageOf(SSD));
  // The first tag, and each day's three changes and upkeep.
  expect(result.refreshes).toBe(1 + 4 * 4);
  expect(result["chip asleep"]).toBeCloseTo(3, 6);
  expect(result["panel asleep"]).toBeCloseTo(3, 2);
  expect(result.adverts).toBeCloseTo(14 / 8, 3);
  expect(result.energy.microamps.refreshes).toBeCloseTo((17 * 20_000) / (4 * DAY), 6);
  expect(result.connections).toBeCloseTo((13 * 900 * 5) / (4 * DAY), 6);
  // The adapter is unplugged after the first tag, and the label notices within five minutes.
  expect((result.UART * 4 * DAY) / 1000).toSatisfy((seconds) => seconds > 10 && seconds < 300);
  const sum = Object.values(result.energy.microamps).reduce((total, part) => total + part);
  expect(result.averageMicroamps).toBeCloseTo(sum, 9);
  expect(result.energy.cr2450Years).toBeCloseTo((620 * 0.7) / (sum * 8.766 + 6.2), 6);
  for (const part of ["code", "SPI", "flash", "panel awake", "chip awake"]) expect(result[part]).toBeGreaterThan(0);
});

describe("the current follows what the label does", () => {
  const PINS = { cs: "D14", dc: "D15", rst: "D16", busy: "D17", sck: "D19", mosi: "D20" };

  sweep(test, () => false).each([
    [{ advertMs: 375 }, "adverts", 14 / 0.375],
    [{ pins: { ...PINS, button: "D0" } }, "pins", 9],
    [{ pins: { ...PINS, power: "D4" } }, "panel asleep", 0],
    [{ sensor: "lm75" }, "sensors", 4],
    [{ serialStaysOn: true }, "UART", 1000],
  ])("%j makes its %s %d µA", async (fields, part, microamps) => {
    expect((await live(imageOf(SSD, fields), { days: 1 }))[part]).toBeCloseTo(microamps, 1);
  });

  test("a label without Bluetooth has its UART on for a while after each change", SLOW, async () => {
    const [byWire, byRadio] = await Promise.all([live(imageOf(SSD, { wireOnly: true })), live(imageOf(SSD))]);
    expect(byWire.UART / byRadio.UART).toBeCloseTo(1 + 4 * 3, 0);
  });

  test("a refresh that outlasts the datasheet's is charged for its length", SLOW, async () => {
    const { energy } = await live(imageOf("e0583a01-red"), { days: 1, changesPerDay: 0 });
    expect(energy.microamps.refreshes).toBeCloseTo((2 * 8000 * 22.1) / DAY, 3);
  });

  test("a panel that is never put to sleep shows", SLOW, async () => {
    const image = await editedImage(SSD, "panel/session.ts", /closing.push\(\(\) => driver.enterDeep.*/, "");
    const { report } = await simulatePlan(image, PLAN, "node", { start: NOON, days: 1 });
    expect(report.energy.microamps["panel awake"]).toBeGreaterThan(19.9);
  });

  test("code that is run in vain shows", SLOW, async () => {
    const waste = "for (let turn = 0; turn < 20000; turn++) { Math.round(queue.spent = turn); } $&";
    const image = editedImage(SSD, "resident/cycle.ts", /queue.alarm = 0;/, waste);
    expect((await live(image)).code).toBeGreaterThan(3 * (await live(imageOf(SSD))).code);
  });

  test("an ESP32 pays for its reboots, and for more if it never sleeps", SLOW, async () => {
    const of = (fields) => live(imageOf(SSD, fields, "lilygo-t5"), { days: 1, changesPerDay: 0 });
    // About 41 starts, the two minutes after the first, and an upkeep.
    expect((await of({}))["chip awake"]).toBeCloseTo((68_000 * (42 + 120 + 4)) / DAY, -1);
    expect((await of({ awakeSeconds: 0 })).averageMicroamps).toBeGreaterThan(68_000);
  });
});

test.skipIf(!interpreter).each(["mdbt42q", "lilygo-t5"])("both engines give %s the same day", SLOW, async (board) => {
  const [real, node] = await Promise.all(
    ["espruino", "node"].map((engine) => live(imageOf(SSD, {}, board), { days: 1 }, engine)),
  );
  expect(real.energy).toEqual(node.energy);
});

describeOnChip("on the emulated chip", () => {
  test.each([SSD, "e0583a01-red"])(
    "a day of %s costs what Node counts, the CPU within a tenth",
    SLOW,
    async (panel) => {
      const onChip = await live(shopImageOf(panel), { days: 1 }, "nrf52");
      const onNode = await live(shopImageOf(panel), { days: 1 });
      expect(onChip.code).toBeCloseTo((8000 * onChip.cycles) / 64e6 / DAY, 3);
      expect(Math.abs(cpuMicroampsOf(onNode.energy) / cpuMicroampsOf(onChip.energy) - 1)).toBeLessThan(0.1);
      for (const part of ["chip asleep", "panel asleep", "adverts", "refreshes", "connections", "pins", "UART"])
        expect(onChip.energy.microamps[part], part).toBeCloseTo(onNode.energy.microamps[part], 1);
    },
  );
});

test("counting leaves a script's result alone, and grows with each turn of its loops", () => {
  const run = (turns) => {
    let spent = 0;
    const script = `const twice=a=>({b:2*a});let sum=0;for(let i=0;i<${turns};i++)if(i)sum+=twice(i).b;sum`;
    return [runInNewContext(countingScript(script), { $spend: (count) => (spent += count) }), spent];
  };
  const [[, two], [sum, three], [, four]] = [2, 3, 4].map(run);
  expect([sum, three > two, four - three]).toEqual([6, true, three - two]);
});

describe("simulate", () => {
  const EXAMPLES = ownPath("examples", "products.csv");
  const AT_NOON = ["--start", "2027-03-01 12:00", "--timezone", "UTC"];

  test("--days prints the current, where it goes and the cell's life, and ends on the file's price", () => {
    const out = scratchFolder();
    const { status, stdout, stderr } = shelfink([
      "simulate",
      EXAMPLES,
      ...TARGET,
      "--days",
      "3",
      ...AT_NOON,
      "--out",
      out,
    ]);
    expect([status, stderr]).toEqual([0, ""]);
    const report = JSON.parse(readFileSync(join(out, "report.json"), "utf8"));
    expect(stdout).toMatch(/Modelled, not measured: 3 days, 3 price changes a day, 13 refreshes\n +3.00 µA {2}chip/);
    expect(stdout).toContain(`${report.averageMicroamps.toFixed(2)} µA  on average\nA CR2450 lasts 4.`);
    shelfink(["render", EXAMPLES, "--panel", SSD, "--out", out]);
    const [glass, rendered] = ["glass.png", "MILK-1L.png"].map((name) => readPng(readFileSync(join(out, name))));
    expect(differingPixels(glass, rendered)).toBe(0);
  });

  test.each([
    ["2027-03-29 23:30", [], "€10.90"],
    ["2027-03-29 23:30", ["--days", "1", "--changes", "0"], "€12.90"],
  ])("from %s with %j ends on %s", (start, flags, price) => {
    const out = scratchFolder();
    const file = scratchFile("a.csv", "name,price,currency,was_price,ends\nTea,10.90,EUR,12.90,2027-03-29\n");
    const args = ["simulate", file, ...TARGET, "--timezone", "Europe/Berlin", "--start", start, ...flags, "--out", out];
    expect(shelfink(args).status).toBe(0);
    const offer = flags.length === 0 && { wasPrice: "€12.90", saving: "-15%" };
    const label = { glassAt: () => readPng(readFileSync(join(out, "glass.png"))) };
    expect(isOnGlass(label, SSD, { name: "Tea", price, ...offer })).toBe(true);
  });

  test.each([
    [["--days", "0"], /from 1 to 7305/],
    [["--days", "1e9"], /from 1 to 7305/],
    [["--days", "1", "--changes", "97"], /from 0 to 96/],
    [["--changes", "2"], /--changes needs --days/],
    [["--start", "soon"], /--start: "soon"/],
  ])("refuses %j", (flags, message) => {
    expect(shelfink(["simulate", EXAMPLES, ...TARGET, ...flags])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});
