import { describe, expect, test } from "vitest";
import { renderTag } from "../../../host/picture/render.js";
import { showCommand } from "../../../host/repl-text.js";
import { rotatePanel } from "../../../host/target/panels.js";
import { onEveryEngine, sampleOnChip } from "../../helpers/engines.js";
import { imageOf, shopImageOf } from "../../helpers/images.js";
import { boot, bootShowing, call, enter, expectOnGlass, sessionTimes, statusOf } from "../../helpers/label.js";
import { CREAM, ONE_PANEL_PER_CONTROLLER, PANELS } from "../../helpers/samples.js";
import { SLOW } from "../../helpers/slow.js";
import { DAY_MS, HOUR_MS, MINUTE_MS, NOON } from "../../helpers/time.js";

const SSD = "e0213a189";
const TEA = { name: "Tea", price: "€1.99" };
const standInOf = ({ name }) => ({ name, notice: "Please ask for the price" });

/** Whether the glass shows a tag and, in a strip at its top right that the tag leaves white, some more ink. */
function isMarked(label, panel, tag, rotation = 0) {
  const { width, height, pixels } = renderTag(tag, rotatePanel(panel, rotation));
  const seen = label.glassAt(rotation).pixels;
  const added = [...pixels.keys()].filter((index) => pixels[index] !== seen[index]);
  const isInCorner = (index) => index % width >= width - 15 && index / width < height / 5 && pixels[index] === 0;
  return added.length > 30 && added.every(isInCorner);
}

function minutesBetween(times) {
  return times.slice(1).map((time, index) => Math.round((time - times[index]) / 60));
}

onEveryEngine((engine) => {
  sampleOnChip(engine, "on mdbt42q, a refresh that keeps resetting the MCU > gives way");

  describe.each(ONE_PANEL_PER_CONTROLLER)("%s", (panel) => {
    test.each([
      ["cold", (label, isOn) => (label.world.celsius.panel = isOn ? -5 : 5)],
      ["a weak cell", (label, isOn) => (label.world.cellMillivolts = isOn ? 2300 : 3000)],
    ])("a refresh held back by %s is retried with a growing pause, until it can be done", async (_, hinder) => {
      const label = await bootShowing(shopImageOf(panel), engine, TEA);
      hinder(label, true);
      expect((await call(label, "show", CREAM)).error).toMatch(/held back/);
      await label.wait(9 * HOUR_MS);
      // A failure ends in a second reset, a moment after the first.
      const pauses = minutesBetween(sessionTimes(label).slice(1)).filter(Boolean);
      expect(pauses).toEqual([5, 10, 20, 40, 80, 160, 160]);
      expect(await statusOf(label)).toMatchObject({ failures: 8, error: expect.stringMatching(/held back/) });
      expectOnGlass(label, panel, TEA);
      hinder(label, false);
      await label.wait(161 * MINUTE_MS);
      expectOnGlass(label, panel, CREAM);
      expect([label.refreshes, (await statusOf(label)).failures]).toEqual([2, 0]);
    });

    test("a cell that runs down is marked once, then costs the tag its price, until it is changed", async () => {
      const image = await shopImageOf(panel);
      const label = await bootShowing(image, engine, CREAM);
      const dayAt = async (millivolts) => {
        const before = label.refreshes;
        label.world.cellMillivolts = millivolts;
        await label.wait(DAY_MS);
        expect([label.refreshes - before, label.violations]).toEqual([1, []]);
        return (await statusOf(label)).battery;
      };
      expect(await dayAt(2700)).toBe("ok");
      expectOnGlass(label, panel, CREAM);
      // A warm day does not take the mark away.
      for (const millivolts of [2690, 2850]) {
        expect([await dayAt(millivolts), isMarked(label, image.panel, CREAM)]).toEqual(["low", true]);
      }
      expect(await enter(label, showCommand(TEA))).toEqual(["Note: the battery is low", "Tag shown"]);
      expect(isMarked(label, image.panel, TEA)).toBe(true);
      for (const millivolts of [2590, 2750]) {
        expect([await dayAt(millivolts), isMarked(label, image.panel, standInOf(TEA))]).toEqual(["empty", true]);
      }
      expect(await enter(label, showCommand(TEA))).toEqual(["Update failed: the battery is too weak for a price"]);
      expect(await statusOf(label)).toMatchObject({ showing: "standIn", millivolts: 2750 });
      label.world.cellMillivolts = 3000;
      await label.cutPower();
      await label.settle();
      expectOnGlass(label, panel, TEA);
    });
  });

  test("the stand-in can be in the shop's own words, and a forced tag gives way to it again", async () => {
    const image = await shopImageOf(SSD);
    const options = { standIn: { notice: "Preis an der Kasse" } };
    const label = await bootShowing(image, engine, TEA, options);
    label.world.cellMillivolts = 2550;
    await call(label, "show", TEA, { ...options, force: true });
    await label.wait(9 * MINUTE_MS);
    expectOnGlass(label, SSD, TEA);
    await label.wait(2 * MINUTE_MS);
    expect(isMarked(label, image.panel, { name: "Tea", ...options.standIn })).toBe(true);
  });

  test("an ESP32 measures its battery through a divider, if its board file has one", SLOW, async () => {
    const pins = { cs: "D5", dc: "D17", rst: "D16", busy: "D4", sck: "D18", mosi: "D23", battery: "D35" };
    const fields = { pins, batteryFullScaleMillivolts: 7200, emptyBatteryMillivolts: 3400 };
    const label = await boot(shopImageOf(SSD, fields, "lilygo-t5"), engine);
    for (const [millivolts, battery] of [
      [4100, "ok"],
      [3450, "low"],
      [3350, "empty"],
    ]) {
      label.world.cellMillivolts = millivolts;
      expect((await call(label, "show", TEA)).result).toMatchObject({ millivolts, battery });
    }
    expect(label.violations).toEqual([]);
  });

  describe.each(["mdbt42q", "waveshare-esp32"])("on %s, a refresh that keeps resetting the MCU", (board) => {
    async function brownOut(times, milliseconds = 3 * HOUR_MS) {
      const label = await bootShowing(shopImageOf(SSD, {}, board), engine, TEA);
      const { fuse, controller } = label.hardware;
      fuse.blowsAt = () => controller.isRefreshing && times-- > 0;
      await label.type(showCommand(CREAM));
      await label.wait(milliseconds);
      return label;
    }

    test("is tried again at once, and then after growing pauses", async () => {
      const label = await brownOut(3);
      expectOnGlass(label, SSD, CREAM);
      expect(minutesBetween(sessionTimes(label).slice(1)).filter(Boolean)).toEqual([5, 10]);
    });

    test("gives way to the stand-in after four tries, and is tried again after that", async () => {
      const label = await brownOut(4, HOUR_MS);
      expectOnGlass(label, SSD, standInOf(CREAM));
      await label.wait(HOUR_MS);
      expectOnGlass(label, SSD, CREAM);
    });

    test("is never given up, so a fresh cell brings the price", async () => {
      const label = await brownOut(Infinity, DAY_MS);
      const cuts = label.halts["power cut"];
      await label.wait(DAY_MS);
      // The pause has grown to 160 minutes.
      expect(label.halts["power cut"] - cuts).toBeOneOf([8, 9]);
      label.hardware.fuse.blowsAt = undefined;
      await label.cutPower();
      await enter(label, `label.setTime(${NOON})`);
      expect(await statusOf(label)).toMatchObject({
        showing: "unknown",
        error: expect.stringMatching(/^restarts cut/),
      });
      expect((await enter(label, "label.log()"))[0]).toMatch(/a restart cut a refresh short/);
      await label.wait(6 * HOUR_MS);
      expectOnGlass(label, SSD, CREAM);
    });
  });
});

test.each(PANELS)("the mark and the stand-in fit %s in each rotation, clear of the longest name", async (panel) => {
  const image = await imageOf(panel);
  const tag = { name: "W".repeat(200), price: "€1" };
  for (const [millivolts, shown] of [
    [2650, tag],
    [2550, standInOf(tag)],
  ]) {
    const label = await boot(image);
    label.world.cellMillivolts = millivolts;
    for (const rotation of [0, 90]) {
      await label.type(`label.set({rotation: ${rotation}})`);
      await call(label, "show", tag);
      expect(isMarked(label, image.panel, shown, rotation), `${millivolts} mV, ${rotation}°`).toBe(true);
    }
  }
});
