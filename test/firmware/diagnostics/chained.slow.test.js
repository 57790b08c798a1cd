// The emulated chip counts a short stack as a violation, and has only its own RAM.
import { describe, expect, test } from "vitest";
import { findElf } from "../../../host/simulator/nrf52/espruino/build.js";
import { MOST_BLOCKS } from "../../../host/simulator/nrf52/limits.js";
import { imageOf } from "../../helpers/images.js";
import { boot, enter } from "../../helpers/label.js";

const CALLS = [
  "set({rotation: 180})",
  "set({booster: [1, 2, 3, 4]})",
  "set({driveMillivolts: [20000, 15001, -15000, 5000]})",
  'raw("zz")',
  "trace(true); label.inspect()",
  "trace(false); label.selfTest()",
  "setTime(1803902400, 60)",
];

describe.skipIf(!findElf())("on the chip", () => {
  test.each([
    ["e0213a179", 'raw("2f ?1")'],
    ["e0583a01", 'raw("71 ?1")'],
  ])("each call on %s can be made from another's callback", async (panel, readStatus) => {
    const label = await boot(imageOf(panel, { storageBytes: 40960 }), "nrf52");
    await label.settle();
    for (const call of [readStatus, ...CALLS]) {
      const line = `label.temperature(() => { try { label.${call}; } catch (error) {} print("made"); })`;
      expect(await enter(label, line), call).toContain("made");
      expect([label.violations, label.uncaught], call).toEqual([[], []]);
    }
    expect(label.peakBlocks).toBeLessThanOrEqual(MOST_BLOCKS);
  });
});
