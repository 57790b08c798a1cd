import { stayAwake } from "shelfink:platform";
import { CHUNK_HEADER_BYTES, LAST_CHUNK, MAX_FRAME_BYTES } from "../link/format.js";
import { inbox } from "../memory.js";
import { isBusy } from "../queue.js";

/** Adds a chunk to the frame. Answers only if it cannot. */
export function receive(chunk: string): string | undefined {
  const header = chunk.charCodeAt(0) | (chunk.charCodeAt(1) << 8);
  const offset = header % LAST_CHUNK;
  stayAwake();
  if (!offset) inbox.received = "";
  const fits = offset == inbox.received.length && offset + chunk.length <= MAX_FRAME_BYTES + CHUNK_HEADER_BYTES;
  // A refresh leaves no RAM for a frame.
  if (!fits || isBusy()) return loadNow(import("../link/link.js")).answer();
  inbox.received += chunk.slice(CHUNK_HEADER_BYTES);
  if (header >= LAST_CHUNK) {
    loadNow(import("../link/link.js")).takeFrame(inbox.received);
    inbox.received = "";
  }
}
