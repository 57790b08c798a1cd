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

// The code of the other calls is in RAM only while they run. `this` is the call's name. Its arguments are passed one by
// one, since `apply` would take 800 bytes of stack.
type Calls = Record<string, (first: unknown, second: unknown, third?: unknown) => unknown>;

function callRepl(this: string): unknown {
  stayAwake();
  return (loadNow(import("./repl/calls.js")) as unknown as Calls)[this](arguments[0], arguments[1]);
}

function callDiagnostics(this: string): unknown {
  stayAwake();
  return (loadDiagnostics() as unknown as Calls)[this](arguments[0], arguments[1], arguments[2]);
}

for (const name of ["status", "log", "setTime", "help"] as const) label[name] = callRepl.bind(name) as never;
for (const name of ["selfTest", "temperature", "inspect", "set", "raw", "trace", "readRam", "pattern"] as const) {
  label[name] = callDiagnostics.bind(name) as never;
}

openRadio();
global.label = label;
openSignals();
start();
