import { describe, expect, test } from "vitest";
import { renderTag } from "../../../host/picture/render.js";
import { showCommand } from "../../../host/repl-text.js";
import { FAULTS } from "../../../host/simulator/world.js";
import { onEveryEngine, sampleOnChip } from "../../helpers/engines.js";
import { imageOf } from "../../helpers/images.js";
import { boot, call, enter, expectOnGlass } from "../../helpers/label.js";
import { differingPixels } from "../../helpers/pictures.js";
import { CREAM } from "../../helpers/samples.js";
import { sweep } from "../../helpers/slow.js";

const SSD = "e0213a189";
const EK = "e0583a01";
const DEARER = { ...CREAM, price: "€2.49" };
const FIELDS = { sensor: "lm75", partial: true };

const READY = "the controller is ready, so check the BUSY wiring";
const SILENT = "the controller is silent, so check the RST wiring and resetPulseMs, then BUSY and BS";
const ON_BOTH = {
  "busy-unwired": "Update failed: BUSY is not connected, though the controller answers: check that wire",
  "no-panel": "Update failed: no panel answers, and BUSY floats: check the panel's cable and power",
  "sda-unreadable": "Note: SDA cannot be read, so the supply is not checked",
  "no-lm75": "Note: no temperature from lm75: the sensor does not answer; falling back to panel",
  "low-supply": "Update failed: refresh held back: the supply is under 2500 mV: change the battery",
  "dead-booster": "Note: the high voltages did not come up, so look at the glass: check the booster circuit",
};
const FIRST_LINES = {
  [SSD]: {
    ...ON_BOTH,
    "busy-high": `Update failed: BUSY stayed high for 10 s after reset: ${READY}`,
    "busy-low": `Update failed: BUSY stayed low for 1 s after power on: ${READY}`,
    "rst-unwired": `Update failed: BUSY stayed high for 10 s after reset: ${SILENT}`,
    // This controller has no break check.
    cracked: "Tag shown",
  },
  [EK]: {
    ...ON_BOTH,
    "busy-high": `Update failed: BUSY stayed high for 1 s after power on: ${READY}`,
    "busy-low": `Update failed: BUSY stayed low for 10 s after reset: ${READY}`,
    "rst-unwired": `Update failed: BUSY stayed high for 1 s after power on: ${SILENT}`,
    cracked: "Note: the panel may be cracked: replace it, or set breakCheck to false",
  },
};
const STILL_REFRESHED = ["sda-unreadable", "no-lm75", "cracked"];

onEveryEngine((engine) => {
  sampleOnChip(
    engine,
    "e0213a189 > busy-",
    "e0213a189 > no-",
    "e0213a189 > sda-",
    "e0213a189 > low-",
    "e0213a189 > dead-",
    "rst-unwired has",
    "e0213a189 > a BUSY that fails",
  );

  describe.each([SSD, EK])("%s", (panel) => {
    test.each(FAULTS)("%s has its own message, leaves the panel asleep, and is recovered from", async (fault) => {
      const label = await boot(imageOf(panel, FIELDS), engine);
      await enter(label, showCommand(CREAM));
      label.setFaults(fault);
      const [first] = await enter(label, showCommand(DEARER));
      expect(first).toBe(FIRST_LINES[panel][fault]);
      expect(label).toMatchObject({ isPanelAsleep: true, refreshes: STILL_REFRESHED.includes(fault) ? 2 : 1 });
      const [status] = await enter(label, "print(label.status().error)");
      expect(status).toBe(/^Update failed: (.*)/.exec(first)?.[1] ?? "undefined");

      label.setFaults();
      expect(await enter(label, showCommand({ ...CREAM, price: "€3.00" }))).toEqual(["Tag shown"]);
      expectOnGlass(label, panel, { ...CREAM, price: "€3.00" });
    });

    test("the supply is judged by the level that is set, and a refresh can be forced", async () => {
      const label = await boot(imageOf(panel, FIELDS), engine);
      for (const level of [2200, 2300, 2400, 2500, ...(panel === SSD ? [2600] : [])]) {
        await label.type(`label.set({minSupplyMillivolts: ${level}})`);
        for (const millivolts of [level - 1, level]) {
          label.world.cellMillivolts = millivolts;
          expect((await call(label, "temperature")).result.lowSupply).toBe(millivolts < level);
        }
      }
      label.setFaults("low-supply");
      expect((await call(label, "show", CREAM, { force: true })).result.notes).toEqual([
        expect.stringMatching(/^forced, though the supply is under/),
      ]);
      await label.type("label.set({minSupplyMillivolts: 0})");
      expect(await enter(label, showCommand(DEARER))).toEqual(["Tag shown"]);
      expectOnGlass(label, panel, DEARER);
    });

    test("without reads, a stuck BUSY cannot be told from a loose RST", async () => {
      const label = await boot(imageOf(panel, FIELDS), engine, { faults: [panel === SSD ? "busy-high" : "busy-low"] });
      await label.type("label.set({readBack: false})");
      expect((await call(label, "show", CREAM)).error).toMatch(/for 10 s after reset: check the BUSY and RST wiring$/);
    });

    test("a BUSY that fails during the refresh does not cut it short", async () => {
      const label = await boot(imageOf(panel, FIELDS), engine);
      await label.type(showCommand(CREAM));
      await label.wait(2000);
      label.setFaults(panel === SSD ? "busy-low" : "busy-high");
      await label.settle();
      expect(label.output).toEqual([expect.stringMatching(/BUSY stayed \w+ for 30 s after refresh/)]);
      expectOnGlass(label, panel, CREAM);
    });
  });

  test("a controller that is itself stuck is told from a stuck BUSY", async () => {
    const label = await boot(imageOf(SSD, FIELDS), engine);
    // Sensing VCOM for 16 s outlasts the wait for an answer.
    const { error } = await call(label, "raw", "29 4f; 22 c0; 20; 28 ?1");
    expect(error).toMatch(/^BUSY stayed high for 10 s after command 0x28: the controller is still at work/);
    expect(label).toMatchObject({ isPanelAsleep: true, violations: [] });
  });

  test("a break check that cries wolf can be switched off", async () => {
    const label = await boot(imageOf(EK, FIELDS), engine, { faults: ["cracked"] });
    await label.type("label.set({breakCheck: false})");
    expect(await enter(label, showCommand(CREAM))).toEqual(["Tag shown"]);
  });
});

sweep(describe).each([SSD, EK])("%s", (panel) => {
  // A dead booster and a crack are left out: past their checks, nothing can show them to the MCU.
  const WIRING = FAULTS.filter((fault) => fault !== "dead-booster" && fault !== "cracked");

  test.each(WIRING)("%s, starting at any point of an update, never ends in a false Tag shown", async (fault) => {
    const label = await boot(imageOf(panel, FIELDS));
    const { panel: data } = await imageOf(panel, FIELDS);
    for (const [index, afterMs] of [5, 35, 100, 200, 400, 520, 590, 700, 2000].entries()) {
      const tag = { name: "Tea", price: `${index}.99` };
      await label.type(showCommand(tag, { full: index % 2 === 0 }));
      await label.wait(afterMs);
      label.setFaults(fault);
      await label.settle();
      if (label.output.at(-1) === "Tag shown") expect(differingPixels(label.glass, renderTag(tag, data))).toBe(0);
      else expect(label.output.at(-1)).toMatch(/^Update failed/);
      expect(label.isPanelAsleep).toBe(true);

      // The fault itself may have breached the datasheet, as when it cuts the power in a refresh.
      label.violations.length = 0;
      label.setFaults();
      const next = { ...CREAM, price: `€2.3${index}` };
      expect(await enter(label, showCommand(next))).toEqual(["Tag shown"]);
      expectOnGlass(label, panel, next);
    }
  });
});

test("two faults at once still end with the high voltages off and the panel asleep", async () => {
  const label = await boot(imageOf(EK, FIELDS), "node", { faults: ["rst-unwired", "busy-high"] });
  expect((await call(label, "show", CREAM)).error).toMatch(/BUSY stayed high/);
  expect(label).toMatchObject({ isPanelAsleep: true, violations: [] });
});
