import { closeRadio } from "shelfink:platform";
import { hasBluetooth } from "shelfink:target";
import { IDLE_SECONDS } from "../link/format.js";
import { inbox } from "../memory.js";
import { receive } from "./inbox.js";

function hangUp(): void {
  inbox.idleTimer = 0;
  inbox.received = "";
  NRF.disconnect();
}

/** For a write, and for a new connection, whose event has no data. */
function onBluetooth(event: { data?: ArrayBuffer }): void {
  if (inbox.idleTimer) clearTimeout(inbox.idleTimer);
  // A connection draws a hundred times the label's average, and keeps everyone else out.
  inbox.idleTimer = setTimeout(hangUp, 1000 * IDLE_SECONDS);
  if (event.data) receive(E.toString(event.data));
}

/** Comes first at each start, so that no error can leave the REPL open to a radio. */
export function openRadio(): void {
  if (hasBluetooth) loadNow(import("../link/link.js")).serve(onBluetooth);
  else closeRadio();
}
