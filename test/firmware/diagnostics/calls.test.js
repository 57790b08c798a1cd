import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { ownPath } from "../../../host/files.js";
import { BLACK_PIXEL } from "../../../host/picture/picture.js";
import { showCommand } from "../../../host/repl-text.js";
import { interpreter, onEveryEngine, sampleOnChip } from "../../helpers/engines.js";
import { benchImageOn, imageOf } from "../../helpers/images.js";
import { boot, call, commandsOf, enter, expectOnGlass } from "../../helpers/label.js";
import { CREAM } from "../../helpers/samples.js";
import { SLOW, sweep } from "../../helpers/slow.js";

const SSD = "e0213a189";
const EK = "e0583a01";
const everyByte = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

/** The rows of one controller's table in docs/diagnosis.md, as the use of each command by its code. */
function documented(family) {
  const page = readFileSync(ownPath("docs", "diagnosis.md"), "utf8");
  const table = page.split(`### ${family}\n`)[1].split("\n#")[0];
  const rows = [...table.matchAll(/^\| ([0-9A-F]{2}) \| (.*?) \| (used|bench|available|refused) \|/gm)];
  return Object.fromEntries(rows.map(([, code, name, use]) => [code.toLowerCase(), { name, use }]));
}
const codesWith = (table, ...uses) => everyByte.filter((code) => uses.includes(table[code]?.use));

onEveryEngine((engine) => {
  sampleOnChip(engine, "inspect on e0213a189", "RAM reads back");

  test.each([
    [SSD, { status: "01", userId: Buffer.from("simulated!").toString("hex"), waveformVersion: "01020304" }],
    [SSD, { vcomMillivolts: -2000, partialWaveform: true, pingPong: true }],
    ["e0213a179", { partialWaveform: false }],
    [EK, { status: "13", revision: "0102", vcomMillivolts: -2000 }],
  ])("inspect on %s finds %j", async (panel, expected) => {
    const label = await boot(benchImageOn(engine, panel), engine, { quirks: { pingPong: true } });
    expect((await call(label, "inspect")).result).toMatchObject(expected);
    await label.type("label.set({vcomMillivolts: -1500})");
    expect(JSON.parse(await enter(label, "label.inspect()")).vcomMillivolts).toBe(-1500);
    label.setFaults("sda-unreadable");
    expect((await enter(label, "label.inspect()")).at(-1)).toBe("Failed: SDA cannot be read, or readBack is false");
    expect(label).toMatchObject({ violations: [], refreshes: 0 });
  });

  test("temperature reads without refreshing, even outside the panel's range", async () => {
    const label = await boot(imageOf(SSD), engine, { temperature: -7.5 });
    expect(JSON.parse(await enter(label, "label.temperature()"))).toMatchObject({ celsius: -7.5, sensor: "panel" });
    expect(label).toMatchObject({ violations: [], refreshes: 0 });
  });

  test("RAM reads back as it was sent after sleep mode 1, and not after mode 2", async () => {
    const label = await boot(benchImageOn(engine, "e0213a179"), engine);
    await call(label, "show", CREAM);
    const sent = (command, row) => label.trace.find(({ cmd }) => cmd === command).data.slice(32 * row, 32 * row + 32);
    for (const row of [0, 150, 249]) {
      expect((await call(label, "readRam", 0x24, row)).result).toBe(sent("24", row));
      expect((await call(label, "readRam", 0x26, row)).result).toBe(sent("26", row));
    }
    await label.type("label.set({sleepMode: 2})");
    await call(label, "show", CREAM);
    expect((await call(label, "readRam", 0x24, 150)).result).not.toBe(sent("24", 150));
    expect(label.violations).toEqual([]);
  });

  test.each([8, 32])("the controller fills the glass with squares of %i pixels by itself", async (size) => {
    const label = await boot(imageOf("e0213a179"), engine);
    expect((await call(label, "pattern", size)).error).toBeUndefined();
    const { width, pixels } = label.glassAt(270);
    const square = (index) => Math.floor((index % width) / size) + Math.floor(index / width / size);
    expect(pixels.every((pixel, index) => pixel === (square(index) % 2 ? 0 : BLACK_PIXEL))).toBe(true);
    expect(commandsOf(label).filter((command) => /^2[46]/.test(command))).toEqual([]);
    expect(label.violations).toEqual([]);
  });

  test.each([
    [SSD, "18 80; 22 B1;20 ; 1b ?2; 2f?1;", ["1700", "01"]],
    [SSD, "29 41; 22 c0; 20; 28; 2d ?2", ["0050"]],
    [EK, "05; 40 ?2; 70 ?2", ["1700", "0201"]],
  ])("raw on %s runs %j, and ends with the power off and the panel asleep", async (panel, commands, answers) => {
    const label = await boot(imageOf(panel), engine);
    expect(await enter(label, `label.raw("${commands}")`)).toEqual([JSON.stringify(answers)]);
    expect(label).toMatchObject({ violations: [], isPanelAsleep: true });
  });

  test.each([
    [SSD, "SSD1680", "10"],
    [EK, "EK79686", "07"],
  ])(
    "raw on %s refuses by name exactly what the docs say burns OTP, before it sends anything",
    async (panel, family, sleep) => {
      const table = documented(family);
      const label = await boot(imageOf(panel), engine);
      // The bad word at the end keeps the commands that are allowed from being sent.
      for (const code of everyByte) await label.type(`label.raw("71; ${code.toUpperCase()} a5; oops")`);
      const expected = everyByte.map((code) => {
        if (code === sleep) return "deep sleep is left out: every call ends with it";
        if (table[code]?.use !== "refused") return expect.stringContaining('cannot read "oops"');
        return `command 0x${code}, ${table[code].name}, is refused: burning OTP cannot be undone`;
      });
      expect(label.uncaught).toEqual(expected);
      expect(codesWith(table, "refused").length).toBeGreaterThan(4);
      await label.run(1000);
      expect(label.trace).toEqual([]);
    },
  );

  test("wrong calls are refused by naming the cause, and leave the panel alone", async () => {
    const cases = [
      ["raw(0x2a)", /as text of up to 600 characters/],
      [`raw("${"7f;".repeat(201)}")`, /as text of up to 600 characters/],
      // Each of these would come out as 2a, which burns OTP.
      ['raw("12a")', /cannot read "12a"/],
      ['raw("0x2a")', /cannot read "0x2a"/],
      ['raw("-d6")', /cannot read "-d6"/],
      ['raw("?2")', /cannot read/],
      ['raw("1b ?0")', /cannot read/],
      ['raw("1b ?2 ?2")', /cannot read/],
      ['raw("27 ?65")', /64 bytes at most/],
      ["readRam(24, 0)", /ram must be 0x24 or 0x26/],
      ["readRam(0x24, 250)", /row must be a number from 0 to 249/],
      ["pattern(10)", /8, 16, 32, 64 or 128/],
      ['set("rotation")', /as an object/],
      ["selfTest(true)", /done must be a function/],
      ['raw("7f", 2)', /done must be a function/],
    ];
    const label = await boot(imageOf(SSD), engine);
    for (const [line] of cases) await label.type(`label.${line}`);
    await label.run(1000);
    expect(label.uncaught).toEqual(cases.map(([, message]) => expect.stringMatching(message)));
    expect(label.trace).toEqual([]);
  });

  test("the EK79686 says what it lacks", async () => {
    const label = await boot(imageOf(EK), engine);
    for (const line of ["label.readRam(0x24, 0)", "label.pattern(8)"]) await label.type(line);
    expect(label.uncaught).toEqual(Array(2).fill("the EK79686 has no command for this"));
  });

  test("a bench call never gets in the way of a tag", async () => {
    const label = await boot(imageOf(SSD), engine);
    await label.type("label.selfTest(() => {})");
    await label.type(showCommand(CREAM));
    for (const line of ["selfTest()", "inspect()", 'raw("7f")', "set({rotation: 90})"])
      await label.type(`label.${line}`);
    await label.settle();
    expect(label.uncaught).toEqual(Array(4).fill("the panel is in use: try again when it is done"));
    expectOnGlass(label, SSD, CREAM);
  });

  test.each([
    ["is missing", async () => undefined, "this call needs shelfink.bench in Storage"],
    ["is from another build", async () => (await imageOf(SSD, { partial: true })).bench, "is from another build"],
  ])("a label whose bench file %s says so, and still shows tags", async (_, bench, message) => {
    const label = await boot({ ...(await imageOf(SSD)), bench: await bench() }, engine);
    await label.type("label.selfTest()");
    expect(label.uncaught).toEqual([expect.stringContaining(message)]);
    expect(await enter(label, showCommand(CREAM))).toEqual(["Tag shown"]);
  });
});

describe.skipIf(!interpreter)("on the real interpreter alone", () => {
  test("the bench calls give their RAM back", SLOW, async () => {
    const label = await boot(imageOf(SSD), "espruino");
    const usageAfter = async (line) => {
      await enter(label, line);
      return Number(await enter(label, "print(process.memory().usage)"));
    };
    // This fills the log.
    for (let round = 0; round < 10; round++) await enter(label, showCommand(CREAM, { full: true }));
    await usageAfter(showCommand(CREAM));
    const before = await usageAfter(showCommand(CREAM));
    for (const line of ["selfTest()", "inspect()", "pattern(8)", 'raw("7f")']) await enter(label, `label.${line}`);
    const once = await usageAfter(showCommand(CREAM));
    await enter(label, "label.selfTest()");
    expect(await usageAfter(showCommand(CREAM))).toBe(once);
    // Espruino keeps a few blocks for each built-in class that has been used. The bench takes hundreds.
    expect(once - before).toBeLessThan(25);
  });
});

sweep(test).each([
  [SSD, "SSD1680"],
  [EK, "EK79686"],
])("the docs mark as used exactly the commands that %s is sent", async (panel, family) => {
  const table = documented(family);
  const label = await boot(imageOf(panel, { sensor: ["panel-lm75", "panel"] }));
  const sent = () => everyByte.filter((code) => label.trace.some(({ cmd }) => cmd === code));
  const extras = panel === SSD ? { booster: [0x8b, 0x9c, 0x96, 0x0f] } : { booster: [23, 23, 23], unlock: true };
  const settings = {
    partial: true,
    sourceOffset: 8,
    driveMillivolts: [20000, 15000, -15000, 5000],
    vcomMillivolts: -2000,
  };
  await label.type(`label.set(${JSON.stringify({ ...settings, ...extras })})`);
  await call(label, "show", CREAM);
  label.setFaults("no-lm75");
  await call(label, "show", { ...CREAM, price: "€2.49" });
  expect(sent()).toEqual(codesWith(table, "used"));
  await call(label, "selfTest");
  if (panel === SSD) await call(label, "pattern", 8);
  expect(sent()).toEqual(codesWith(table, "used", "bench"));
});

onEveryEngine((engine) => {
  test("the basic bench file leaves two pages, and its trace prints what the bus carries", async () => {
    const label = await boot(imageOf("e0213a189", { storageBytes: 40960, benchCalls: "basic" }), engine);
    await enter(label, "label.trace(true)");
    label.trace.length = 0;
    const printed = await enter(label, 'label.raw("3c 05; 2f ?1")');
    const commands = label.trace.filter(({ cmd }) => cmd).map(({ cmd }) => `cmd  ${cmd}`);
    expect(printed.filter((line) => line.startsWith("cmd"))).toEqual(commands);
    expect(printed.join("\n")).toMatch(/cmd {2}3c\n {5}05\n[^]*cmd {2}2f\n(\s+\n)?read 01/);
    await enter(label, "label.trace(false)");
    expect(await enter(label, "label.temperature()")).toEqual([expect.stringContaining('"celsius":23')]);
    expect(await enter(label, "print(label.status().flashPages); label.selfTest()")).toEqual(["2"]);
    expect(label.uncaught).toEqual([expect.stringContaining("flash with --bench")]);
  });
});
