import { describe } from "vitest";
import { findInterpreter } from "../../host/simulator/engines/interpreter.js";

export const interpreter = findInterpreter();

/** Declares the tests once for each engine. Those on the real interpreter are skipped where it is absent. */
export function onBothEngines(declare) {
  describe("on Node", () => declare("node"));
  describe.skipIf(!interpreter)("on the real interpreter", () => declare("espruino"));
}
