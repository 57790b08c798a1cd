// The emulated chip under small scripts, so that nothing here rests on the firmware.
import { describe, expect, test } from "vitest";
import { bootScript, describeOnChip, valueOf, violationsOf } from "../../../helpers/chip.js";
import { HOUR_MS } from "../../../helpers/time.js";

const PINS = { cs: "D14", dc: "D15", rst: "D16", busy: "D17", sck: "D19", mosi: "D20" };
const RECURSE = "function down(depth) { return depth ? 1 + down(depth - 1) : 0; }";
const SET_UP_SPI = "D14.set(); D15.reset(); D16.set(); SPI1.setup({sck: D19, mosi: D20, baud: 4000000});";
const SERVICE = "f8b20001-89ad-4220-8c9f-d81756009f0c";

describeOnChip("the emulated chip", () => {
  describe("its console", () => {
    test("is that of an MDBT42Q, and tells prints from uncaught errors", async () => {
      const label = await bootScript();
      expect(await valueOf(label, "[process.env.BOARD, process.memory().blocksize]")).toEqual(["MDBT42Q", 13]);
      await label.type('print(">é");\nsetTimeout(function () { print("later"); throw new Error("no good"); }, 50)');
      await label.wait(1000);
      await label.type('print("    at home")');
      expect([label.output, label.uncaught]).toEqual([[">é", "later", "    at home"], ["no good"]]);
    });

    test("loses bytes while an erase halts the CPU, but not those of a typed line", async () => {
      const label = await bootScript('function erase() { require("Flash").erasePage(0x75000); }');
      await label.type("setTimeout(erase, 20)");
      expect(await valueOf(label, `"${"x".repeat(200)}".length`)).toBe(200);
      expect(label.chip.adapter.overruns).toBe(0);
      label.chip.adapter.send(Buffer.from(`erase()\n${" ".repeat(200)}`));
      await label.wait(1000);
      // 85 ms are 81 characters, of which the UART holds 6.
      expect(label.chip.adapter.overruns).toBeOneOf([75, 76]);
    });

    test("stays off after a start with no adapter, which shows on RX when it comes", async () => {
      const wake = "setWatch(function () { Serial1.setup(9600, {rx: D8, tx: D6}); Serial1.setConsole(); }, D8)";
      const label = await bootScript(`pinMode(D8, "input_pulldown"); ${wake}`, { hasAdapter: false });
      expect(label.chip.parts.switchedOn).toEqual([]);
      await expect(label.type("1")).rejects.toThrow(/adapter is unplugged/);
      label.setAdapter(true);
      await label.wait(100);
      expect(label.chip.parts.switchedOn).toEqual(["UART"]);
      await label.type("Serial1.unsetup()");
      expect(label.chip.parts.switchedOn).toEqual([]);
      await expect(label.type("1")).rejects.toThrow(/switched its console off/);
    });
  });

  describe("its time", () => {
    test("keeps with the board's over hours, and through a reboot, but not through a power cut", async () => {
      const label = await bootScript();
      await label.type("setTime(1000000)");
      await label.wait(2 * HOUR_MS);
      expect(await valueOf(label, "getTime()")).toBeCloseTo(1_007_200, 0);
      await label.type("E.reboot()");
      expect(await valueOf(label, "getTime()")).toBeCloseTo(1_007_200, -1);
      await label.cutPower();
      expect(await valueOf(label, "getTime()")).toBeLessThan(1);
      expect(label.halts).toMatchObject({ reboot: 1, "power cut": 1, watchdog: 0 });
    });

    test("is at work for a short timer but not for a long one, and counts no wake for an advert", async () => {
      const label = await bootScript('setTimeout(() => print("short"), 2000); setTimeout(() => print("long"), 91000)');
      await label.run(Infinity, () => label.isAtWork);
      expect(label.output).toEqual(["short"]);
      const { wakes } = label;
      await label.wait(HOUR_MS);
      expect([label.output, label.wakes - wakes]).toEqual([["short", "long"], 1]);
    });

    test("passes while code runs, until the watchdog ends a hang", async () => {
      const label = await bootScript();
      await label.type("E.enableWatchdog(0.2); for (;;);");
      expect(label.halts.watchdog).toBe(1);
      expect(await valueOf(label, "peek32(0x40000400)")).toBe(2);
    });

    test("times a pulse with TIMER1", async () => {
      const label = await bootScript("D16.set()", { quirks: { longestResetMs: 2.1 } });
      const edges = [];
      const { pins, clock } = label.hardware;
      pins.onChange = (pin) => pin === 16 && edges.push(clock.now);
      await label.type("digitalPulse(D16, 0, 2)");
      expect(edges.at(-1) - edges.at(-2)).toBeCloseTo(2, 0);
      expect(label.chip.parts.switchedOn).toEqual(["UART"]);
    });
  });

  describe("its gauges", () => {
    test("give the same counts for the same work, and start afresh", async () => {
      const counts = [];
      for (const turns of [100, 100, 200]) {
        const label = await bootScript();
        label.chip.gauges.clear();
        await label.type(`for (var turn = 0; turn < ${turns}; turn++);`);
        counts.push(label.chip.gauges.instructions);
        expect(label.chip.gauges.cycles / counts.at(-1)).toBeGreaterThan(1.2);
      }
      expect(counts[1]).toBe(counts[0]);
      expect(counts[2] / counts[0]).toBeGreaterThan(1.5);
    });

    test("count the blocks that Espruino does, and a peak that is over at once, but no garbage", async () => {
      const label = await bootScript("var kept = [new Uint8Array(500), {name: 'a long enough text'}];");
      const { gauges } = label.chip;
      // The line that asks takes some too.
      expect((await valueOf(label, "process.memory().usage")) - gauges.blocksNow).toSatisfy(
        (more) => more >= 0 && more < 25,
      );
      gauges.clear();
      const atRest = gauges.blocksNow;
      await label.type("for (var turn = 0; turn < 100; turn++) { var loop = {}; loop.self = loop; }");
      expect(gauges.peakBlocks - atRest).toBeLessThan(50);
      await label.type("new Uint8Array(13000).length");
      expect(gauges.peakBlocks - atRest - 1000).toSatisfy((others) => others > 0 && others < 50);
      expect(gauges.blocksNow - atRest).toBeLessThan(20);
    });

    test("find the least free stack, which on a big stack goes on below 0", async () => {
      const freeAt = async (depth, hasBigStack) => {
        const label = await bootScript(RECURSE, { hasBigStack, isStrict: true });
        await label.type(`down(${depth})`);
        await label.cutPower();
        return { bytes: label.chip.gauges.leastFreeStack, label };
      };
      const [shallow, moved, deeper, overflowing] = await Promise.all(
        [
          [6, false],
          [6, true],
          [7, true],
          [20, true],
        ].map((row) => freeAt(...row)),
      );
      expect(moved.bytes).toBe(shallow.bytes);
      expect(overflowing.bytes).toBe(moved.bytes - 14 * (moved.bytes - deeper.bytes));
      expect(overflowing.bytes).toBeLessThan(0);
      expect(overflowing.label.chip.gauges.deepestFrames).toHaveLength(22);
      expect(violationsOf(shallow.label)).toEqual([]);
      expect(violationsOf(overflowing.label)).toEqual([
        `${overflowing.bytes} bytes of stack were left, and the radio may need 1536`,
      ]);
      expect((await freeAt(20, false)).label.uncaught[0]).toMatch(/Too much recursion/);
    });
  });

  describe("its pins", () => {
    test("reach the panel through SPIM, which must not be left enabled", async () => {
      const label = await bootScript(SET_UP_SPI, { isStrict: true });
      await label.type("SPI1.send(0x01, D14); D15.set(); SPI1.write(new Uint8Array([0xf9, 0, 0]), D14)");
      expect([label.trace.at(-1), label.violations]).toMatchObject([{ cmd: "01", data: "f90000" }, []]);
      await label.settle();
      expect(violationsOf(label)).toContain("SPIM was left enabled");
    });

    test.each([
      [true, 0, ["a pin of SPIM was changed while it was enabled"]],
      [false, 1, []],
    ])("stay with an enabled SPIM if it is strict (%s)", async (isStrict, level, violations) => {
      const label = await bootScript(SET_UP_SPI, { isStrict });
      await label.type('pinMode(D20, "output"); D20.set()');
      expect([label.hardware.pins.level(20), violationsOf(label)]).toEqual([level, violations]);
    });

    test.each([false, true])("fire a watch of the button, and light the LED (at high speed: %s)", async (hispeed) => {
      const watch = `pinMode(D3, "input_pulldown"); setWatch(function (edge) { D1.write(edge.state); print(edge.state); }, D3, {repeat: true, hispeed: ${hispeed}})`;
      const label = await bootScript(watch, {
        fields: { pins: { ...PINS, button: "D3", led: "D1" }, buttonActiveLow: false },
      });
      const lit = [];
      label.hardware.clock.after(100, () => lit.push(label.hardware.signals.isLit));
      await label.press();
      expect([label.output, lit, label.hardware.signals.isLit]).toEqual([["true", "false"], [true], false]);
      expect(label.chip.parts.switchedOn.includes("GPIOTE")).toBe(hispeed);
    });

    test("reach the LM75 over I²C, and the ADC and the thermometer read the world", async () => {
      const bus = "var bus = new I2C(); bus.setup({scl: D28, sda: D29});";
      const label = await bootScript(bus, { fields: { sensor: "lm75" }, temperature: -5.5 });
      const read = "(bus.writeTo(0x48, 0), bus.readFrom(0x48, 2))";
      await label.wait(300);
      label.world.cellMillivolts = 2700;
      expect(await valueOf(label, `[${read}, E.getTemperature(), E.getAnalogVRef()]`)).toEqual([
        [0xfa, 0x80],
        -5.5,
        expect.closeTo(2.7, 2),
      ]);
      await label.type("bus.writeTo(0x48, [1, 1])");
      expect(label.hardware.lm75.isShutDown).toBe(true);
      label.setFaults("no-lm75");
      expect(await valueOf(label, read)).toEqual([0xff, 0xff]);
    });

    test("object to a peripheral that has no model, and to a read outside the memory", async () => {
      const label = await bootScript();
      await label.type("poke32(0x4001c008, 1)");
      expect(violationsOf(label)).toEqual(["task 0x8 of peripheral 28, which the model lacks"]);
      await expect(label.type("peek32(0x30000000)")).rejects.toThrow(/the chip crashed: Invalid memory read/);
      await label.cutPower();
      expect(await valueOf(label, "1 + 1")).toBe(2);
    });
  });

  test("its flash is the board's Storage, and a power cut tears a write", async () => {
    const label = await bootScript();
    const { storage, fuse } = label.hardware;
    await label.type('require("Storage").write("note", "whole")');
    expect(storage.read("note").toString()).toBe("whole");
    fuse.blowsAt = (step) => step === "flash write" && !(fuse.blowsAt = undefined);
    await label.type('require("Flash").write(new Uint8Array(32), 0x75000); print("done")');
    const written = storage.bytes.subarray(0x9000, 0x9020).toString("hex");
    expect([label.halts["power cut"], label.output]).toEqual([1, []]);
    expect(written).toMatch(/^0{32}.{8}f{24}$/);
  });

  test("its radio advertises past the SoftDevice's timeout, and takes a connection and a write", async () => {
    const label = await bootScript(`
      function onWrite(event) { print(new Uint8Array(event.data).join()); }
      NRF.setServices({"${SERVICE}": {"${SERVICE}": {readable: true, writable: true, maxLen: 4, value: "hi", onWrite}}}, {uart: false});
      NRF.setAdvertising({}, {interval: 5000, showName: false, manufacturer: 0x0590, manufacturerData: [7]});`);
    const { radio } = label;
    await label.wait(400_000);
    expect([radio.advert.toString("hex"), radio.uuids.service]).toEqual(["900507", SERVICE.replaceAll("-", "")]);
    await radio.connect();
    expect([radio.advert, radio.read().toString()]).toEqual([undefined, "hi"]);
    await radio.write(Buffer.of(1, 2, 3));
    await expect(radio.write(Buffer.alloc(5))).rejects.toThrow(/too long/);
    await label.type("NRF.disconnect()");
    expect([label.output, radio.isConnected, label.violations]).toEqual([["1,2,3"], false, []]);
    await label.type("NRF.setServices({}, {uart: true})");
    expect(violationsOf(label)).toEqual(["Bluetooth offers the REPL"]);
  });
});
