import { beforeEach, describe, TestRunner } from "vitest";
import { findInterpreter } from "../../host/simulator/engines/interpreter.js";
import { findElf } from "../../host/simulator/nrf52/espruino/build.js";
import { fitToChip } from "../../host/simulator/nrf52/fit.js";
import { slowUnless } from "./slow.js";

export const interpreter = findInterpreter();

const ENGINES = {
  node: { title: "on Node", isPresent: true },
  espruino: { title: "on the real interpreter", isPresent: Boolean(interpreter) },
  nrf52: { title: "on the emulated chip", isPresent: Boolean(findElf()) },
};

/**
 * Declares the tests once for each engine. Those on an engine that is absent are skipped. `npm test` runs them on the
 * engines in `quickOn`, and `npm run test:all` on the others too.
 */
export function onEveryEngine(declare, { quickOn = ["node"] } = {}) {
  for (const [engine, { title, isPresent }] of Object.entries(ENGINES))
    describe.skipIf(!isPresent)(title, slowUnless(quickOn.includes(engine)), () => declare(engine));
}

/** Skips the test or the group that it is called in, if `reasons` has one for the engine: `{ node: "has no RAM limit" }`. */
export function skipOn(engine, reasons) {
  const reason = reasons[engine];
  if (!reason) return;
  const test = TestRunner.getCurrentTest();
  if (test) test.context.skip(reason);
  else beforeEach(({ skip }) => skip(reason));
}

/**
 * An update on the emulated chip takes a second or two. So of the group that this is called in, only the tests whose
 * full names hold one of these texts run there, unless EVERY_TEST_ON_CHIP is set.
 */
export function sampleOnChip(engine, ...texts) {
  if (engine !== "nrf52" || process.env.EVERY_TEST_ON_CHIP) return;
  const testsOf = (task) => task.tasks?.flatMap(testsOf) ?? [task];
  const holds = (test, text) => test.fullTestName.includes(text);
  beforeEach(({ task, skip }) => {
    const lost = texts.find((text) => !testsOf(task.file).some((test) => holds(test, text)));
    if (lost) throw new Error(`no test is named "${lost}"`);
    if (!texts.some((text) => holds(task, text))) skip("is not in the sample for the chip, which is slow");
  });
}

/** Skips the running test if the emulated chip cannot stand for the image's board, or cannot hold it. */
export function skipUnlessFit(engine, image) {
  try {
    if (engine === "nrf52") fitToChip(image);
  } catch (error) {
    if (!/cannot stand for/.test(error.message)) throw error;
    skipOn(engine, { nrf52: error.message });
  }
}
