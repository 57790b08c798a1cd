import { beforeEach, describe, TestRunner } from "vitest";
import { findInterpreter } from "../../host/simulator/engines/interpreter.js";
import { slowUnless } from "./slow.js";

export const interpreter = findInterpreter();

const ENGINES = {
  node: { title: "on Node", isPresent: true },
  espruino: { title: "on the real interpreter", isPresent: Boolean(interpreter) },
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

export const onBothEngines = onEveryEngine;
