// Runs on the real interpreter before the image boots. It hands the hardware and the console to the simulator, and then
// carries out its orders.
import "./bluetooth.js";
import "./chip.js";
import "./libraries.js";
import "./pins.js";
import { receive, send } from "./pipes.js";
import { held, hideFromFirmware, reportIdle } from "./ram.js";
import { callbacks, realSetTimeout } from "./timers.js";

global.print = (text: unknown): void => send("print", [], "" + text);
process.on("uncaughtException", (error?: Error): void =>
  send("uncaught", [], "" + ((error && error.message) || error)),
);

function serve(): void {
  reportIdle();
  // Read apart from the rest, so that RAM holds one copy of a typed line, as it does at a real console.
  const isTimer = receive() == "#";
  const order = receive();
  // Going through the idle loop lets Espruino report errors and run what it has queued.
  realSetTimeout(serve, 0);
  if (isTimer) callbacks[+order]();
  else eval(order);
}

global.$booting = (usageBefore: number): void => {
  delete global.$booting;
  const before = process.memory();
  // A build with the chip's blocks is left as many of them as the smallest board has, beside the harness's own.
  const spare = before.total - (before.usage - usageBefore) - 2630;
  if (before.blocksize == 13 && spare > 0) held.b = new Int16Array((13 * spare) >> 1);
  const memory = process.memory();
  send("booting", [memory.usage - usageBefore, memory.blocksize]);
  hideFromFirmware(memory.usage - usageBefore);
  realSetTimeout(serve, 0);
};
