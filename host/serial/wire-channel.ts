import { BUSY } from "../../firmware/link/format.js";
import { ShelfinkError } from "../errors.js";
import type { Channel } from "../link/channel.js";
import { POLL } from "../link/frame.js";
import { BoardConsole } from "./board-console.js";

/** A label holds each chunk in RAM several times over while it reads the call. */
const CHUNK_BYTES = 192;
/** Expressions for any board. */
export const RUNS_LABEL = "!!(global.label&&label.receive)";
export const IS_BUSY = `(${RUNS_LABEL}&&!!(${receiveCall(POLL)}.charCodeAt(1)&${BUSY}))`;

/** The call that gives a label a chunk. The bytes go as base64, so no text in them can run as code. */
function receiveCall(chunk: Buffer): string {
  return `label.receive(atob("${chunk.toString("base64")}"))`;
}

/** The label's answer to `POLL`. */
export async function askLabel(board: BoardConsole): Promise<Buffer> {
  return Buffer.from(await board.evaluate<string>(`btoa(${receiveCall(POLL)}||"")`), "base64");
}

/** A channel to the label on a serial device or tcp://host:port; by default, on the only serial port. */
export async function openWireChannel(port: string | undefined): Promise<Channel> {
  const board = await BoardConsole.open(port);
  try {
    if (!(await board.evaluate(RUNS_LABEL)))
      throw new ShelfinkError(`the board on ${board.name} is not running shelfink: run shelfink flash`);
  } catch (error) {
    await board.close();
    throw error;
  }
  return {
    chunkBytes: CHUNK_BYTES,
    write: (chunk) => board.evaluate(`!${receiveCall(chunk)}`).then(() => {}),
    ask: () => askLabel(board),
    close: () => board.close(),
  };
}
