// The entry of a `shelfink.bench` that is small enough to stay beside both pages of an nRF52's state.
import type { Bench } from "../api.js";
import { measureTemperature, refuse, sendRaw, setTracing } from "./basic-calls.js";

export const openBench = (): Bench => ({
  temperature: measureTemperature,
  raw: sendRaw,
  trace: setTracing,
  set: refuse,
  selfTest: refuse,
  inspect: refuse,
  readRam: refuse,
  pattern: refuse,
});
