import { hasBluetooth } from "shelfink:target";
import { queue } from "../label/queue.js";
import { advertise } from "./bluetooth.js";
import { LAST_CHUNK, MAX_FRAME_BYTES } from "./format.js";
import { takeFrame } from "./frames.js";
import { signedReport } from "./report.js";

/** A fresh report and how much of a frame has come, which a radio also offers from now on. */
export function answer(): string {
  const report = signedReport();
  const count = queue.received.length;
  const whole = E.toString(report, count, count >> 8);
  if (hasBluetooth) advertise(report, whole);
  return whole;
}

/** Adds a chunk to the frame. Answers only if it cannot. */
export function receive(chunk: string): string | undefined {
  const head = chunk.charCodeAt(0) | (chunk.charCodeAt(1) << 8);
  const offset = head % LAST_CHUNK;
  if (!offset) queue.received = "";
  // A refresh leaves no RAM for a frame.
  const hasRoom = !queue.isRunning && !queue.jobs.length && offset + chunk.length <= MAX_FRAME_BYTES + 2;
  if (!hasRoom || offset != queue.received.length) return answer();
  queue.received += chunk.slice(2);
  if (head == offset) return;
  takeFrame(queue.received);
  queue.received = "";
}
