import { describe, expect, test } from "vitest";
import { showCommand } from "../../../host/repl-text.js";
import { onEveryEngine, sampleOnChip } from "../../helpers/engines.js";
import { imageOf, shopImageOf } from "../../helpers/images.js";
import {
  boot,
  bootShowing,
  call,
  enter,
  expectOnGlass,
  isOnGlass,
  sessionTimes,
  statusOf,
  waitUntil,
} from "../../helpers/label.js";
import { CREAM, ONE_PANEL_PER_CONTROLLER } from "../../helpers/samples.js";
import { SLOW, sweep } from "../../helpers/slow.js";
import { DAY_MS, HOUR_MS, MINUTE_MS, NOON } from "../../helpers/time.js";

const SSD = "e0213a189";
const HOUR = 3600;
const TEA = { name: "Tea", price: "€1.99" };
const STOCK = { notice: "12 in stock" };

onEveryEngine((engine) => {
  // Code that never yields would have to be emulated for two minutes, and the chip's timers are out of a test's reach.
  sampleOnChip(engine, "e0213a189 is put to sleep", "an unchanged tag");

  test.each(ONE_PANEL_PER_CONTROLLER)("%s is put to sleep after a start with nothing to draw", async (panel) => {
    const label = await boot(shopImageOf(panel), engine, { hasAdapter: false });
    expect(label.isPanelAsleep).toBe(false);
    await label.settle();
    expect(label).toMatchObject({ isPanelAsleep: true, refreshes: 0, violations: [] });
    const { wakes } = label;
    await label.wait((engine === "nrf52" ? 2 : 30) * DAY_MS);
    expect(label.wakes).toBe(wakes);
  });

  test("between refreshes an nRF52 runs no code, and still advertises", async () => {
    const label = await bootShowing(shopImageOf(SSD), engine, TEA);
    const { wakes } = label;
    await waitUntil(label, 15 * HOUR - 1);
    expect(label.wakes).toBe(wakes);
    expect(label.machine).toMatchObject({ bluetooth: { advertMs: 8000, isAdvertising: true }, watchdogSeconds: 120 });
  });

  sweep(test, (fields) => !fields.upkeepHour).each([
    [{}, 0, 15],
    [{}, 60, 14],
    [{ upkeepHour: 22 }, -330, 15.5],
  ])("with %j, %i minutes from UTC, the upkeep comes after %d hours, and daily", async (fields, offset, hours) => {
    const label = await boot(shopImageOf(SSD, { partial: true, ...fields }), engine);
    await label.type(`label.setTime(${NOON}, ${offset})`);
    await enter(label, showCommand(TEA));
    await label.wait(3 * DAY_MS);
    const late = sessionTimes(label).map((time, day) => time - (day && (hours + 24 * (day - 1)) * HOUR));
    expect(late.map((seconds) => seconds === 0 || seconds === 1)).toEqual([true, true, true, true]);
    expect(label.refreshLog.map(({ kind }) => kind)).toEqual(Array(4).fill("full"));
    expectOnGlass(label, SSD, TEA);
  });

  test("the upkeep goes on with no clock, and setting the clock costs no refresh", async () => {
    const label = await boot(shopImageOf(SSD), engine);
    await enter(label, showCommand(TEA));
    await label.wait(2 * DAY_MS);
    expect(label.refreshes).toBe(3);
    await enter(label, `label.setTime(${NOON})`);
    await label.wait(14 * HOUR_MS);
    expect(label.refreshes).toBe(3);
    await label.wait(2 * HOUR_MS);
    expect(label.refreshes).toBe(4);
  });

  test("an unchanged tag costs no refresh and no flash write, however it is spelled", async () => {
    const options = { schedule: [{ starts: NOON + HOUR, price: "€2.49" }], page: STOCK };
    const label = await bootShowing(shopImageOf(SSD), engine, TEA, options);
    const cost = () => [label.trace.length, label.hardware.storage.writes];
    const before = cost();
    await enter(label, `label.setTime(${NOON + 10})`);
    for (const tag of [TEA, { price: TEA.price, name: " Tea", brand: "" }]) {
      expect(await enter(label, showCommand(tag, options))).toEqual(["Tag shown"]);
    }
    expect(cost()).toEqual(before);

    // What is not on the glass yet is stored, and not drawn.
    await enter(label, showCommand(TEA, { schedule: [{ starts: NOON + HOUR, price: "€2.59" }] }));
    expect(cost()).toEqual([before[0], before[1] + 1]);
    await label.cutPower();
    await enter(label, showCommand(TEA));
    expect(label.refreshes).toBe(1);
    await enter(label, showCommand(TEA, { full: true }));
    expect(label.refreshes).toBe(2);
  });

  test("a shipped label stays white and never wakes, even past a restart", async () => {
    const label = await bootShowing(shopImageOf(SSD), engine, TEA, { schedule: [{ starts: NOON + HOUR, ...CREAM }] });
    await enter(label, "label.ship()");
    await label.cutPower();
    await enter(label, `label.setTime(${NOON})`);
    const { wakes } = label;
    await label.wait(9 * DAY_MS);
    expect([label.wakes, label.refreshes, (await statusOf(label)).showing]).toEqual([wakes, 2, "white"]);
  });

  test("the tag comes back ten minutes after a test card", async () => {
    const label = await bootShowing(imageOf(SSD), engine, TEA);
    await call(label, "selfTest");
    await label.wait(9 * MINUTE_MS);
    expect([label.refreshes, (await statusOf(label)).showing]).toEqual([2, "unknown"]);
    await label.wait(2 * MINUTE_MS);
    expectOnGlass(label, SSD, TEA);
  });

  describe("a hang", () => {
    const hangOnce = (code) => `{ let hangs = true; const write = SPI1.write;
      SPI1.write = bytes => { if (hangs && bytes.length) { hangs = false; ${code} } write(bytes); }; }`;

    test("in code that never yields ends in the watchdog, and the tag is then drawn", async () => {
      const label = await bootShowing(shopImageOf(SSD), engine, TEA);
      await label.type(hangOnce("while (true) getTime();"));
      await enter(label, showCommand(CREAM));
      expect(label.halts.watchdog).toBe(1);
      expect(await statusOf(label)).toMatchObject({ showing: "tag", needsTime: false, resets: 0 });
      expect(isOnGlass(label, SSD, CREAM)).toBe(true);
    });

    test("in a wait that never ends is found by the label itself", async () => {
      const label = await bootShowing(shopImageOf(SSD), engine, TEA);
      const { scheduler, controller } = label.hardware;
      await label.type(showCommand(CREAM));
      await label.run(Infinity, () => !controller.isRefreshing);
      // The wait loses its watch and its timeout.
      for (const id of scheduler.watches.keys()) scheduler.cancel(id);
      for (const [id, { milliseconds }] of scheduler.timers) if (milliseconds < MINUTE_MS) scheduler.cancel(id);
      await label.wait(11 * MINUTE_MS);
      expect(label.halts.reboot).toBe(1);
      expect(isOnGlass(label, SSD, CREAM)).toBe(true);
    });
  });

  describe.each(["nrf52-dk", "nrf52840-dk", "lilygo-t5"])("on %s", (board) => {
    test("the button shows the second page for two minutes, however often it is pressed", async () => {
      const label = await bootShowing(shopImageOf(SSD, {}, board), engine, CREAM, { page: STOCK });
      for (let press = 0; press < 3; press++) {
        await label.press();
        await label.wait(press ? 20_000 : 500);
      }
      expectOnGlass(label, SSD, { name: CREAM.name, barcode: CREAM.barcode, ...STOCK });
      expect((await statusOf(label)).showing).toBe("page");
      await label.wait(100_000);
      expectOnGlass(label, SSD, CREAM);
      expect(label.refreshes).toBe(3);
    });

    test("find flashes the LED for half a minute, and leaves it dark", async () => {
      const label = await bootShowing(shopImageOf(SSD, {}, board), engine, TEA);
      const { signals, clock } = label.hardware;
      let litMs = 0;
      clock.onElapse = (milliseconds) => (litMs += signals.isLit * milliseconds);
      await label.type("label.find()");
      await label.type("label.find()");
      await label.settle();
      expect([Math.round(litMs), signals.isLit, label.violations]).toEqual([30 * 50, false, []]);
    });
  });

  test("a page without a button is asked for at the REPL, and a price that changes behind it follows", async () => {
    const options = { page: STOCK, schedule: [{ starts: NOON + 100, price: "€2.49" }] };
    const label = await bootShowing(shopImageOf(SSD), engine, TEA, options);
    await label.type("label.page()");
    await label.wait(110_000);
    expectOnGlass(label, SSD, { name: "Tea", ...STOCK });
    await label.wait(3 * MINUTE_MS);
    expectOnGlass(label, SSD, { name: "Tea", price: "€2.49" });
    expect(label.refreshes).toBe(3);
  });

  test("with no page the button does nothing, and with no LED find says so", SLOW, async () => {
    const label = await bootShowing(shopImageOf(SSD, {}, "nrf52-dk"), engine, TEA);
    const { writes } = label.hardware.storage;
    await label.press();
    await label.settle();
    expect([label.refreshes, label.hardware.storage.writes]).toEqual([1, writes]);
    const dark = await boot(shopImageOf(SSD, {}, "waveshare-esp32"), engine);
    await dark.type("label.find()");
    expect(dark.uncaught).toEqual(["this board has no pins.led"]);
  });

  describe("an ESP32", () => {
    const image = (fields) => shopImageOf(SSD, fields, "waveshare-esp32");

    test("chains deep sleeps with no flash write, and wakes for an offer and its upkeep", SLOW, async () => {
      const offer = { starts: NOON + 5 * HOUR, ends: NOON + 6 * HOUR, price: "€0.99" };
      const label = await bootShowing(image({ partial: true }), engine, TEA, { schedule: [offer] });
      const { writes } = label.hardware.storage;
      await waitUntil(label, 5 * HOUR - 1);
      expect([label.isInDeepSleep, label.halts["deep sleep"], label.hardware.storage.writes]).toEqual([
        true,
        9,
        writes,
      ]);
      await waitUntil(label, 5 * HOUR + 10);
      expectOnGlass(label, SSD, { name: "Tea", price: "€0.99" });
      await waitUntil(label, 16 * HOUR);
      expectOnGlass(label, SSD, TEA);
      // The picture on the glass is known after each reboot.
      expect(label.refreshLog.map(({ kind }) => kind)).toEqual(["full", "partial", "partial", "full"]);
      expect([label.isInDeepSleep, label.uncaught]).toEqual([true, []]);
    });

    test("keeps its REPL open for two minutes after a reset or a call, or as long as it is told", async () => {
      const label = await boot(image(), engine);
      const sleepsAfter = async (seconds) => {
        await label.wait(1000 * (seconds - 1));
        const early = label.isInDeepSleep;
        await label.wait(2000);
        return !early && label.isInDeepSleep;
      };
      expect(await sleepsAfter(120)).toBe(true);
      await expect(label.type("label.help()")).rejects.toThrow(/deep sleep/);
      await label.cutPower();
      await label.wait(100_000);
      await statusOf(label);
      expect(await sleepsAfter(120)).toBe(true);
      await label.cutPower();
      await label.type("label.stayAwake(1)");
      await label.type("label.stayAwake(3600)");
      await label.type(showCommand(TEA));
      expect(await sleepsAfter(3600)).toBe(true);
      expect([label.uncaught, label.violations]).toEqual([["give from 30 to 86400 seconds"], []]);
    });

    test("never goes into deep sleep with awakeSeconds at 0", SLOW, async () => {
      const label = await bootShowing(image({ awakeSeconds: 0 }), engine, TEA);
      await label.wait(DAY_MS);
      expect([label.halts["deep sleep"], label.refreshes]).toEqual([0, 2]);
    });
  });
});
