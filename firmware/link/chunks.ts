import { stayAwake } from "shelfink:platform";
import { queue } from "../label/queue.js";
import { LAST_CHUNK, MAX_FRAME_BYTES } from "./format.js";
import { openLink } from "./link.js";

/** Adds a chunk to the frame. Answers only if it cannot. */
export function receive(chunk: string): string | undefined {
  const head = chunk.charCodeAt(0) | (chunk.charCodeAt(1) << 8);
  const offset = head % LAST_CHUNK;
  stayAwake();
  if (!offset) queue.received = "";
  // A refresh leaves no RAM for a frame.
  const hasRoom = !queue.isRunning && !queue.jobs.length && offset + chunk.length <= MAX_FRAME_BYTES + 2;
  if (!hasRoom || offset != queue.received.length) return openLink().answer();
  queue.received += chunk.slice(2);
  if (head == offset) return;
  openLink().takeFrame(queue.received);
  queue.received = "";
}
