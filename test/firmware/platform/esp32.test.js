import { describe, expect, test } from "vitest";
import { WIFI_FILE } from "../../../firmware/build.js";
import { radioCloser } from "../../../host/build/boot-files.js";
import { onEveryEngine } from "../../helpers/engines.js";
import { shopImageOf } from "../../helpers/images.js";
import { boot, bootShowing, call, commandsOf, expectOnGlass } from "../../helpers/label.js";
import { CREAM } from "../../helpers/samples.js";
import { SLOW, sweep } from "../../helpers/slow.js";
import { HOUR_MS } from "../../helpers/time.js";

const TEA = { name: "Tea", price: "€1.99" };
const BOARD = "waveshare-esp32";
const SMALL = "e0213a189";
const LARGE = "e0583a01";
const POWER_ON = "04";
const PINS = { cs: "D15", dc: "D27", rst: "D26", busy: "D25", sck: "D13", mosi: "D14" };

function withWifiFile(text) {
  const prepare = ({ storage }) => {
    storage.remove(WIFI_FILE);
    if (!text) return;
    storage.create(WIFI_FILE, text.length);
    storage.read(WIFI_FILE).write(text);
  };
  return { prepare };
}

async function imageRunning(script) {
  return { ...(await shopImageOf(SMALL, {}, BOARD)), script, bytes: Buffer.from(script) };
}

onEveryEngine((engine) => {
  describe("Espruino's access point", () => {
    test("opens after boot code that does nothing about it", async () => {
      const label = await boot(imageRunning("0"), engine, withWifiFile());
      expect(label.violations.join()).toContain("access point was opened");
    });

    sweep(test).each([
      ["has no key", {}],
      ["takes frames by wire alone", { wireOnly: true }],
    ])("never opens on a label that %s", async (_, fields) => {
      const label = await boot(shopImageOf(SMALL, fields, BOARD), engine, withWifiFile());
      expect(label.machine.wifi.isOn).toBe(false);
      await label.wait(HOUR_MS);
      expect([label.halts["deep sleep"], label.violations, label.uncaught]).toEqual([2, [], []]);
    });

    test("is closed at once where a user's saved settings open it", async () => {
      const label = await boot(shopImageOf(SMALL, {}, BOARD), engine, withWifiFile('{"mode":3}'));
      expect(label.machine.wifi.hasAccessPoint).toBe(true);
      await label.wait(1);
      expect(label.machine.wifi.hasAccessPoint).toBe(false);
    });

    test("stays closed, and the watchdog fed, while only the radio's file runs", async () => {
      const { machine, violations } = await boot(imageRunning(radioCloser("esp32")), engine, withWifiFile());
      expect([machine.wifi.isOn, machine.watchdogSeconds, violations]).toEqual([false, 120, []]);
    });
  });

  describe("though a watch pulls its pin up", () => {
    test("a button to the supply is seen when it is pressed, and only then", SLOW, async () => {
      const image = shopImageOf(SMALL, { pins: { ...PINS, button: "D32" } }, BOARD);
      const label = await bootShowing(image, engine, TEA, { page: { notice: "Aisle 4" } });
      await label.wait(2000);
      await label.press();
      await label.wait(20_000);
      expect(label.refreshes).toBe(2);
      await label.wait(HOUR_MS);
      expect([label.refreshes, label.isInDeepSleep, label.violations]).toEqual([3, true, []]);
    });

    test("a loose BUSY that is active low stops an update before the booster is started", SLOW, async () => {
      const label = await boot(shopImageOf(LARGE, {}, BOARD), engine, { faults: ["busy-unwired"] });
      expect((await call(label, "show", TEA)).error).toContain("BUSY is not connected");
      expect([commandsOf(label).includes(POWER_ON), label.violations]).toEqual([false, []]);
    });
  });

  test.each([LARGE, `${LARGE}-red`])("%s draws ordinary tags in writes that a release takes", async (panel) => {
    const label = await bootShowing(shopImageOf(panel, {}, BOARD), engine, TEA);
    expectOnGlass(label, panel, TEA);
    await call(label, "show", CREAM);
    expectOnGlass(label, panel, CREAM);
  });
});
