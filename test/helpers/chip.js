// For tests on the emulated nRF52832.
import { describe, expect } from "vitest";
import { findElf } from "../../host/simulator/nrf52/espruino/build.js";
import { LEAST_FREE_STACK_BYTES, MOST_BLOCKS } from "../../host/simulator/nrf52/limits.js";
import { loadBoard } from "../../host/target/boards.js";
import { loadPanel, panelIds } from "../../host/target/panels.js";
import { boot } from "./label.js";

export const describeOnChip = describe.skipIf(!findElf());

export const PANEL_IDS = panelIds();
/** For a test that draws dozens of tags. */
export const SWEEP_MS = 900_000;

/** An image that is only this script, with the radio closed first. */
export function scriptImage(script, fields) {
  const bytes = Buffer.from(`NRF.setServices({}, {uart: false}); ${script}`, "latin1");
  const target = { board: loadBoard("mdbt42q", fields), panel: loadPanel("e0213a189"), layouts: [] };
  return { ...target, script, sourceMap: "", bytes, storageBytes: bytes.length };
}

export function bootScript(script = "", { fields, ...conditions } = {}) {
  return boot(scriptImage(script, fields), "nrf52", conditions);
}

/** The value of an expression that is typed at the console. */
export async function valueOf(label, expression) {
  await label.type(`print(JSON.stringify(${expression}))`);
  expect(label.uncaught).toEqual([]);
  return JSON.parse(label.output.pop());
}

/** Without their times. */
export function violationsOf(label) {
  return label.violations.map((violation) => violation.replace(/^[\d.]+ ms: /, ""));
}

export function expectWithinLimits({ chip: { gauges }, uncaught, halts }) {
  expect(gauges.leastFreeStack).toBeGreaterThanOrEqual(LEAST_FREE_STACK_BYTES);
  expect(gauges.peakBlocks).toBeLessThanOrEqual(MOST_BLOCKS);
  expect([uncaught, halts.watchdog]).toEqual([[], 0]);
}
