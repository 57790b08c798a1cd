// Expressions that ask after a label. The first two are safe on any board.
import { BUSY } from "../../firmware/link/format.js";
import { POLL } from "../link/frame.js";

export const RUNS_LABEL = "!!(global.label&&label.receive)";
export const IS_BUSY = `(${RUNS_LABEL}&&!!(${receiveCall(POLL)}.charCodeAt(1)&${BUSY}))`;

/** The call that gives a label a chunk. The bytes go as base64, so no text in them can run as code. */
export function receiveCall(chunk: Buffer): string {
  return `label.receive(atob("${chunk.toString("base64")}"))`;
}
