// Reading and writing the files of a board's Storage, each checked by its CRC-32.
import { checksumOf } from "../build/loader.js";
import { ShelfinkError } from "../errors.js";
import { PIECE_BYTES, type BoardConsole } from "../serial/board-console.js";

export const STORAGE = 'require("Storage")';
export const ERASED = 0xff;
const READ_TRIES = 3;

/** Nothing, if there is no such file. */
export async function checksumOnBoard(board: BoardConsole, name: string): Promise<number | undefined> {
  return (await board.evaluate<number | null>(`(file=>file&&E.CRC32(file))(${STORAGE}.read("${name}"))`)) ?? undefined;
}

/** Pieces that are erased, as most of the state's file is, do not cross the wire. */
async function readPieces(board: BoardConsole, name: string): Promise<Buffer> {
  const bytes = Buffer.alloc(await board.evaluate<number>(`(${STORAGE}.read("${name}")||"").length`), ERASED);
  const erased = checksumOf(Buffer.alloc(PIECE_BYTES, ERASED));
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    const read = `(p=>E.CRC32(p)==${erased}?"":btoa(p))(${STORAGE}.read("${name}",${at},${PIECE_BYTES}))`;
    bytes.write(await board.evaluate<string>(read), at, "base64");
  }
  return bytes;
}

/** `known` is what the file held earlier, which saves reading it again if it still does. */
export async function readFile(board: BoardConsole, name: string, known?: Buffer): Promise<Buffer | undefined> {
  for (let tries = 0, bytes = known; ; tries++) {
    const checksum = await checksumOnBoard(board, name);
    if (checksum === undefined) return undefined;
    if (bytes && checksumOf(bytes) === checksum) return bytes;
    if (tries === READ_TRIES) throw new ShelfinkError(`cannot read ${name} intact: check the wiring`);
    bytes = await readPieces(board, name);
  }
}

export async function verifyFile(board: BoardConsole, name: string, bytes: Buffer): Promise<void> {
  if ((await checksumOnBoard(board, name)) !== checksumOf(bytes))
    throw new ShelfinkError(`${name} has a wrong checksum on the board`);
}

/** Makes a file and leaves it erased. */
export async function reserveFile(board: BoardConsole, name: string, size: number): Promise<void> {
  await board.evaluate(`${STORAGE}.write("${name}",[${ERASED}],0,${size})`);
}

/** Writes into an erased part of a file of `size` bytes. */
export async function writeInto(
  board: BoardConsole,
  name: string,
  size: number,
  offset: number,
  bytes: Buffer,
): Promise<void> {
  const step = PIECE_BYTES / 2;
  for (let at = 0; at < bytes.length; at += step) {
    const piece = bytes.toString("base64", at, at + step);
    await board.evaluate(`${STORAGE}.write("${name}",atob("${piece}"),${offset + at},${size})`);
  }
}
