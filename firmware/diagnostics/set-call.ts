// The entry of a `shelfink.bench` for a label that needs `label.set` and both pages of its state.
export { refuse as inspect, refuse as pattern, refuse as raw, refuse as readRam } from "./refuse.js";
export { refuse as selfTest, refuse as temperature, refuse as trace } from "./refuse.js";
export { set } from "./set.js";
