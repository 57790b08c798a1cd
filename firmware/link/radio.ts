import { closeRadio } from "shelfink:platform";
import { hasBluetooth } from "shelfink:target";
import { queue } from "../label/queue.js";
import { receive } from "./chunks.js";
import { IDLE_SECONDS } from "./format.js";
import { openLink } from "./link.js";

/** For a write, and for a new connection, whose event has no data. */
function onBluetooth(event: { data?: ArrayBuffer }): void {
  if (queue.idleTimer) clearTimeout(queue.idleTimer);
  // A connection draws a hundred times the label's average, and keeps everyone else out.
  queue.idleTimer = setTimeout((): void => {
    queue.idleTimer = 0;
    queue.received = "";
    NRF.disconnect();
  }, 1000 * IDLE_SECONDS);
  if (!event.data) return;
  receive(E.toString(event.data));
  // The timer holds the event all through the refresh.
  delete event.data;
}

/** Comes first at each start, so that no error can leave the REPL open to a radio. */
export function openRadio(): void {
  if (hasBluetooth) openLink().serve(onBluetooth);
  else closeRadio();
}
