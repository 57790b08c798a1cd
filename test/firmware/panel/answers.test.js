// What a controller says may be wrong, and must then cost no price and no charge.
import { describe, expect, test } from "vitest";
import { isOnGlass } from "../../../host/link/report.js";
import { Sender } from "../../../host/simulator/radio/sender.js";
import { tagBody } from "../../../host/link/frame.js";
import { onEveryEngine } from "../../helpers/engines.js";
import { imageOf, imageOn } from "../../helpers/images.js";
import { boot, call, enter, expectOnGlass } from "../../helpers/label.js";
import { logOf, reportOf } from "../../helpers/link.js";
import { DAY_MS, NOON } from "../../helpers/time.js";

const SSD = "e0213a189";
const EK = "e0583a01";
const TEA = { name: "Tea", price: "1.99" };

onEveryEngine((engine) => {
  test.each([
    [EK, "break", { isCracked: true }, /may be cracked/],
    [EK, "high voltage", { hasPowerFault: true }, /high voltages did not come up/],
    [SSD, "high voltage", { hasPowerFault: true }, /high voltages did not come up/],
  ])("on %s a false alarm of the %s check is a lasting doubt, and no more", async (panel, falseAlarm, flag, words) => {
    const image = await imageOf(panel);
    const sender = new Sender(image.board);
    const label = await boot(image, engine, { state: sender.state, quirks: { falseAlarm } });
    await label.type(`label.setTime(${NOON})`);
    await sender.send(label, tagBody(TEA));
    await label.settle();
    expectOnGlass(label, panel, TEA);
    expect(await logOf(label)).toMatch(words);
    await label.wait(DAY_MS);
    // The second is the upkeep.
    expect(label.refreshes).toBe(2);

    await label.cutPower();
    const report = await reportOf({ label, sender });
    expect(report).toMatchObject({ ...flag, showing: "tag", isFailing: false });
    expect(isOnGlass(report, 1)).toBe(false);
    label.world.quirks.falseAlarm = undefined;
    await label.wait(DAY_MS);
    expect(isOnGlass(await reportOf({ label, sender }), 1)).toBe(true);
  });

  describe.each([SSD, EK])("%s", (panel) => {
    test.each([0x7f, 0xfe])("takes reads that all give %i for no answer", async (garbledReads) => {
      const label = await boot(imageOf(panel), engine, { quirks: { garbledReads } });
      const { error, result } = await call(label, "show", TEA);
      expect([error, result.readBack, result.sensor, result.celsius]).toEqual([undefined, false, "mcu", 23]);
      expectOnGlass(label, panel, TEA);
    });
  });

  test("the power-on temperature is no reading", async () => {
    const label = await boot(imageOf(SSD), engine, { quirks: { lacksSensor: true } });
    expect((await call(label, "show", TEA)).result).toMatchObject({ sensor: "mcu", celsius: 23 });
    expect(label.refreshLog[0].celsius).toBe(23);
    expectOnGlass(label, SSD, TEA);
  });

  test("RST can rest low, on a module where that cuts the power", async () => {
    const label = await boot(imageOn(engine, SSD), engine, { quirks: { longestResetMs: 3 } });
    const { pins, board } = label.hardware;
    const levels = () => [pins.level(board.pins.rst), pins.level(board.pins.cs)];
    await call(label, "show", TEA);
    expect(levels()).toEqual([1, 1]);
    await enter(label, "label.set({parkResetLow: true})");
    for (const price of ["2.49", "2.99"]) {
      await call(label, "show", { ...TEA, price });
      expectOnGlass(label, SSD, { ...TEA, price });
      expect(levels()).toEqual([0, 0]);
      await label.cutPower();
      expect(levels()).toEqual([0, 0]);
    }
  });
});
