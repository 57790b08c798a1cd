import { existsSync } from "node:fs";
import { createInterface } from "node:readline";
import { setTimeout as delay } from "node:timers/promises";
import { DIAGNOSTICS_FILE } from "../build/diagnostics-file.js";
import { IMAGE_FILE } from "../build/boot-files.js";
import { checksumOf } from "../build/loader.js";
import { BuiltFile, sourcesOf } from "../build/stack-trace.js";
import { messageOf, ShelfinkError } from "../errors.js";
import { decodeText, readUserFile } from "../files.js";
import { checksumOnBoard } from "../flash/board-files.js";
import { buildFolderOf } from "../flash/flash.js";
import { whenAtRest } from "../flash/install.js";
import { toUtf8Bytes } from "../natives/strings.js";
import { BoardConsole } from "../serial/board-console.js";
import { RUNS_LABEL } from "../serial/label-calls.js";
import { MistakeFilter } from "../serial/mistakes.js";
import { screenFilter } from "../serial/screen.js";
import { Shop } from "../shop/shop.js";
import { untilOutputCloses } from "./closed-output.js";
import { emptyQuoteFilter } from "./empty-quotes.js";
import { tell } from "./messages.js";

const USUAL_BUILD_FOLDER = "out";
/** Ctrl-] and Ctrl-D. */
const LEAVING_KEYS = [0x1d, 0x04];
const QUIET_MS = 500;
/** Less than the least `awakeSeconds`. */
const KEEP_AWAKE_MS = 20_000;
const MAX_TRACE_BYTES = 1024 * 1024;

interface ReplOptions {
  port?: string;
  shop?: string;
  build?: string;
}

function shopsBuildFolder(shop: string | undefined, checksum: number): string[] {
  try {
    return [buildFolderOf(Shop.open(shop), checksum)];
  } catch {
    // A console needs no shop.
    return [];
  }
}

/** Gives the build of a file on the board. It is read when a trace first needs it, and tells once why it cannot be. */
async function findBuilds(board: BoardConsole, options: ReplOptions): Promise<(name: string) => BuiltFile | undefined> {
  const checksums = new Map<string, number | undefined>();
  for (const name of [IMAGE_FILE, DIAGNOSTICS_FILE]) checksums.set(name, await checksumOnBoard(board, name));
  const usual = [...shopsBuildFolder(options.shop, checksums.get(IMAGE_FILE) ?? 0), USUAL_BUILD_FOLDER];
  const folder = options.build ?? usual.find(existsSync) ?? USUAL_BUILD_FOLDER;
  const read = (name: string): BuiltFile => {
    const file = new BuiltFile(folder, name);
    if (checksumOf(file.bytes) === checksums.get(name)) return file;
    throw new ShelfinkError(`${folder} holds another build than the board's ${name}`);
  };
  const files = new Map<string, BuiltFile | undefined>(options.build ? [[IMAGE_FILE, read(IMAGE_FILE)]] : []);
  return (name) => {
    try {
      if (!files.has(name)) files.set(name, read(name));
    } catch (error) {
      files.set(name, undefined);
      tell(`cannot trace ${name} to its sources: ${messageOf(error)}; give the folder of its build with --build`);
    }
    return files.get(name);
  };
}

async function passKeys(board: BoardConsole): Promise<void> {
  const { stdin } = process;
  tell(`connected to ${board.name}; label.help() lists the calls, and Ctrl-D or Ctrl-] leaves`);
  stdin.setRawMode(true);
  await board.type("\n");
  for await (const keys of stdin.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    const end = keys.findIndex((key) => LEAVING_KEYS.includes(key));
    await board.type(keys.toString("latin1", 0, end < 0 ? undefined : end));
    if (end >= 0) return;
  }
}

/** Each line waits for the one before, and for the refresh that it began. */
async function passLines(board: BoardConsole): Promise<void> {
  let heardAt = Date.now();
  board.listen(() => (heardAt = Date.now()));
  for await (const line of createInterface({ input: process.stdin, crlfDelay: Infinity })) {
    // A tab would complete a name.
    await board.typeLine(toUtf8Bytes(line.replace(/^\uFEFF/, "").replaceAll("\t", " ")));
    await whenAtRest(board, "0");
  }
  while (Date.now() - heardAt < QUIET_MS) await delay(QUIET_MS / 5);
}

export async function repl(options: ReplOptions): Promise<void> {
  const { stdin, stdout } = process;
  const board = await BoardConsole.open(options.port);
  let keepAwake: NodeJS.Timeout | undefined;
  try {
    const stayAwake = (): Promise<unknown> => board.evaluate(`${RUNS_LABEL}&&label.stayAwake()`);
    if (await board.evaluate("!!global.ESP32")) {
      await stayAwake();
      keepAwake = setInterval(() => stayAwake().catch(() => {}), KEEP_AWAKE_MS);
    }
    const fileOf = await findBuilds(board, options);
    const filter = screenFilter(stdout.isTTY, (line) => sourcesOf(line, fileOf));
    const shorten = emptyQuoteFilter();
    const output = new MistakeFilter((text) => stdout.write(shorten(filter(text))));
    const stopListening = board.listen((text) => output.write(text));
    const typing = stdin.isTTY ? passKeys(board) : passLines(board);
    await Promise.race([typing, board.lost, untilOutputCloses()]).finally(() => {
      stopListening();
      output.flush();
      stdout.write("\n");
    });
  } finally {
    clearInterval(keepAwake);
    if (stdin.isTTY) stdin.setRawMode(false);
    stdin.destroy();
    await board.close();
  }
}

/** Does for a saved trace what `repl` does. Nothing in a trace tells which build it is from. */
export function locate(path: string, { build }: { build: string }): void {
  const text = decodeText(readUserFile(path, MAX_TRACE_BYTES, "a file with what the board printed"), path);
  const files = new Map<string, BuiltFile>();
  const fileOf = (name: string): BuiltFile => {
    if (!files.has(name)) files.set(name, new BuiltFile(build, name));
    return files.get(name)!;
  };
  const filter = screenFilter(false, (line) => sourcesOf(line, fileOf));
  const annotated = filter(toUtf8Bytes(`${text.replace(/\r\n?/g, "\n").trimEnd()}\n`));
  if (files.size === 0) throw new ShelfinkError(`${path} names no place such as ${IMAGE_FILE}:12:345`);
  process.stdout.write(annotated);
}
