import { expect, test } from "vitest";
import { STATE_FILE } from "../../../firmware/state/page.js";
import { onEveryEngine, skipOn } from "../../helpers/engines.js";
import { shopImageOf } from "../../helpers/images.js";
import { boot, enter, expectOnGlass, statusOf } from "../../helpers/label.js";
import { HOUR_MS, MINUTE_MS } from "../../helpers/time.js";

const PANEL = "e0213a189";
const isUartOn = (label) => label.chip?.parts.switchedOn.includes("UART") ?? label.machine.isUartOn;

onEveryEngine((engine) => {
  test("the UART follows the adapter within two minutes, with no restart", async () => {
    const label = await boot(shopImageOf(PANEL), engine, { hasAdapter: true });
    await label.wait(HOUR_MS / 4);
    expect(isUartOn(label)).toBe(true);
    for (const isPlugged of [false, true, false, true]) {
      label.setAdapter(isPlugged);
      await label.wait(2 * MINUTE_MS);
      expect(isUartOn(label)).toBe(isPlugged);
    }
    expect(await enter(label, 'label.show({name: "Tea", price: "1"})')).toEqual(["Tag shown"]);
    expectOnGlass(label, PANEL, { name: "Tea", price: "1" });
    expect(Object.values(label.halts)).toEqual([0, 0, 0, 0]);
  });

  test("a label that starts with no adapter never wakes to look for one", async () => {
    const label = await boot(shopImageOf(PANEL), engine, { hasAdapter: false });
    await label.settle();
    skipOn(engine, { nrf52: "wakes to feed its watchdog" });
    const { wakes } = label;
    await label.wait(HOUR_MS);
    expect([label.wakes, isUartOn(label)]).toEqual([wakes, false]);
  });

  test("a mistake at the console writes no file, which would make a full Storage compact itself", async () => {
    skipOn(engine, { node: "has no such habit", espruino: "hands uncaught errors to the simulator" });
    const label = await boot(shopImageOf(PANEL), engine);
    await label.settle();
    const before = Buffer.from(label.hardware.storage.bytes);
    await enter(label, "label.show({price: 1})");
    expect([label.uncaught.length, label.hardware.storage.bytes.equals(before)]).toEqual([1, true]);
  });

  test("a label whose state file is gone has no pages, and goes on from RAM", async () => {
    const label = await boot(shopImageOf(PANEL), engine);
    await label.settle();
    await label.type(`require("Storage").erase("${STATE_FILE}")`);
    expect((await enter(label, 'label.show({name: "Tea", price: "1"})')).at(-1)).toBe("Tag shown");
    expect([(await statusOf(label)).flashPages, label.uncaught]).toEqual([0, []]);
    expectOnGlass(label, PANEL, { name: "Tea", price: "1" });
  });
});
