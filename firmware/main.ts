// What the label offers, and how it starts. docs/architecture.md follows a frame from here to the glass.
import { stayAwake } from "shelfink:platform";
import type { Label } from "./api.js";
import { start } from "./resident/cycle.js";
import { loadDiagnostics } from "./resident/diagnostics-loader.js";
import { receive } from "./resident/inbox.js";
import { openRadio } from "./resident/radio.js";
import { find, openSignals, showPage } from "./resident/signals.js";
import { order } from "./resident/typed-orders.js";

const label = {
  show: order.bind(undefined, false),
  // The datasheets want a panel stored white.
  ship: order.bind(undefined, true, {}),
  receive,
  page: showPage,
  find,
  stayAwake,
} as Label;

/** Adds calls whose code is in RAM only while they run. */
function offer<Name extends keyof Label>(names: Name[], load: () => Pick<Label, Name>): void {
  function run(this: Name): unknown {
    stayAwake();
    return load()[this].apply(undefined, arguments);
  }
  for (const name of names) label[name] = run.bind(name) as never;
}

offer(["status", "log", "setTime", "help"], () => loadNow(import("./repl/calls.js")));
offer(["selfTest", "temperature", "inspect", "set", "raw", "trace", "readRam", "pattern"], loadDiagnostics);

openRadio();
global.label = label;
openSignals();
start();
