import { stayAwake } from "shelfink:platform";
import type { Bench, Label } from "./api.js";
import { loadBench } from "./label/bench-loader.js";
import { start, update } from "./label/cycle.js";
import { openKeeper } from "./label/keeper.js";
import { openSignals } from "./label/signals.js";

// The rest of the image reaches these through `openPanelSide`, so that they take no RAM while a tag is laid out.
export { putPanelToSleep, startRefresh } from "./label/refresh.js";
export { parkBus } from "./panel/bus.js";

const CALLS = "status setTime page find stayAwake help selfTest temperature inspect set raw readRam pattern";

// The datasheets want a panel stored white, which is what `ship` does.
const label = { show: update.bind(undefined, false), ship: update.bind(undefined, true, false) } as Label;

/** Each named parameter would take a block of RAM in each call that is bound to this. */
function call(name: keyof Bench): unknown {
  stayAwake();
  const method = (openKeeper() as unknown as Bench)[name] || loadBench()[name];
  return method(arguments[1] as never, arguments[2] as never, arguments[3] as never);
}

for (const name of CALLS.split(" ") as (keyof Bench)[]) label[name] = call.bind(undefined, name) as never;

global.label = label;
openPanelSide().parkBus();
openSignals(label.page);
start();
