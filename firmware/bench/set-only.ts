// The entry of a `shelfink.bench` for a label that needs `label.set` and both pages of its state.
import type { Bench } from "../api.js";
import { refuse } from "./basic-calls.js";
import { changeSettings } from "./set.js";

export const openBench = (): Bench => ({
  set: changeSettings,
  selfTest: refuse,
  temperature: refuse,
  inspect: refuse,
  raw: refuse,
  trace: refuse,
  readRam: refuse,
  pattern: refuse,
});
