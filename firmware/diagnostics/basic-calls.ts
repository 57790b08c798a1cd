// The entry of a `shelfink.bench` that is small enough to stay beside both pages of an nRF52's state.
export { raw, temperature, trace } from "./basics.js";
export {
  refuse as inspect,
  refuse as pattern,
  refuse as readRam,
  refuse as selfTest,
  refuse as set,
} from "./refuse.js";
