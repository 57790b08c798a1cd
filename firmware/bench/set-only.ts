// The entry of a `shelfink.bench` that is small enough to stay beside both pages of an nRF52's state.
import type { Bench } from "../api.js";
import { changeSettings } from "./set.js";

function refuse(): never {
  throw new Error('this shelfink.bench has only set: build with "benchCalls": "all"');
}

export const openBench = (): Bench => ({
  set: changeSettings,
  selfTest: refuse,
  temperature: refuse,
  inspect: refuse,
  raw: refuse,
  readRam: refuse,
  pattern: refuse,
});
