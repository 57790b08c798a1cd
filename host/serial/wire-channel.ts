import { ShelfinkError } from "../errors.js";
import type { Channel } from "../link/channel.js";
import { POLL } from "../link/frame.js";
import { BoardConsole } from "./board-console.js";
import { receiveCall, RUNS_LABEL } from "./label-calls.js";

/** A label holds each chunk in RAM several times over while it reads the call. */
const CHUNK_BYTES = 192;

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
