import { stayAwake } from "shelfink:platform";
import type { Bench, Label } from "./api.js";
import { loadBench } from "./label/bench-loader.js";
import { start, update } from "./label/cycle.js";
import { openKeeper } from "./label/keeper.js";
import { openSignals } from "./label/signals.js";
import { receive } from "./link/chunks.js";
import { openRadio } from "./link/radio.js";

// The rest of the image reaches these through `openPanelSide`, so that they take no RAM while a tag is laid out.
export { putPanelToSleep, startRefresh } from "./label/refresh.js";
export { parkBus } from "./panel/bus.js";

const CALLS = "status setTime page find stayAwake log help selfTest temperature inspect set raw trace readRam pattern";

// The datasheets want a panel stored white, which is what `ship` does.
const label = { show: update.bind(undefined, false), ship: update.bind(undefined, true, {}), receive } as Label;

/** `this` is the call's place in the list. */
function dispatch(this: number): unknown {
  const name = CALLS.split(" ")[this] as keyof Bench;
  stayAwake();
  return ((openKeeper() as unknown as Bench)[name] || loadBench()[name]).apply(undefined, arguments);
}

// A native function that is bound takes two thirds of the RAM that any other does, and a number less than a name.
CALLS.split(" ").forEach((name, place): void => {
  label[name as keyof Bench] = dispatch.call.bind(dispatch, place) as never;
});

openRadio();
global.label = label;
openPanelSide().parkBus();
openSignals(label.page);
start();
