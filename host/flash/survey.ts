// What `flash` finds out about a board before it changes anything.
import { WIFI_FILE, WIFI_OFF } from "../../firmware/build.js";
import { STATE_FILE } from "../../firmware/state/page.js";
import { DIAGNOSTICS_FILE } from "../build/diagnostics-file.js";
import * as boot from "../build/boot-files.js";
import { quote, ShelfinkError } from "../errors.js";
import type { BoardConsole } from "../serial/board-console.js";
import { linkOf, type Board } from "../target/boards.js";
import type { ChipName } from "../target/chips.js";
import { ERASED, STORAGE } from "./board-files.js";

const NRF52_BY_RAM: Record<number, ChipName> = { [64 * 1024]: "nrf52832", [256 * 1024]: "nrf52840" };

export interface Survey {
  /** The chip's. */
  serial: string;
  totalBytes: number;
  /** The user's own files, and the room that they take. */
  otherFiles: string[];
  otherBytes: number;
}

interface Environment {
  BOARD: string;
  SERIAL: string;
  MODULES: string;
  RAM: number;
}

async function chipOn(board: BoardConsole, { BOARD, RAM }: Environment): Promise<ChipName | undefined> {
  const [isEsp32, hasNrf] = await board.evaluate<boolean[]>("[!!global.ESP32,!!global.NRF]");
  // The C3 and the S3 have other pins, and Storage elsewhere.
  if (isEsp32) return /^ESP32[CS]\d/.test(BOARD) ? undefined : "esp32";
  return hasNrf ? NRF52_BY_RAM[RAM] : undefined;
}

async function requireFeatures(board: BoardConsole, target: Board, environment: Environment): Promise<void> {
  const modules = environment.MODULES.split(",");
  const needed = ["Storage", "Flash", ...(linkOf(target) === "wifi" ? ["Wifi", "net"] : [])];
  const missing = needed.filter((name) => !modules.includes(name));
  if (!(await board.evaluate("!!global.Graphics"))) missing.push("Graphics");
  const build = `the board's Espruino, ${quote(environment.BOARD)},`;
  if (missing.length > 0) throw new ShelfinkError(`${build} lacks ${missing.join(" and ")}: install a build with it`);
  if (target.sha256 && !(modules.includes("crypto") && (await board.evaluate('!!require("crypto").SHA256')))) {
    throw new ShelfinkError(
      `${build} lacks SHA-256: install a build with it, or give a board file with "sha256": false for updates by wire alone`,
    );
  }
}

/** What tells shelfink's boot files, as `f`, from a user's. A program of theirs may well mention shelfink. */
const MARKS: Record<string, string> = {
  [boot.RADIO_FILE]: `f.startsWith("${boot.RADIO_FILE_MARK}")`,
  [boot.GUARD_FILE]: `f==${JSON.stringify(boot.GUARD)}`,
  [WIFI_FILE]: `f==${JSON.stringify(WIFI_OFF)}`,
  [boot.IMAGE_FILE]: `f.includes("${STATE_FILE}")&&f.includes("${DIAGNOSTICS_FILE}")`,
};

/** A file that a cut left unfinished still ends in an erased byte, and is no one's program. */
async function ownFiles(board: BoardConsole): Promise<Map<string, number>> {
  const own = new Map<string, number>();
  for (const name of [...boot.REPLACED_FILES, WIFI_FILE].filter((name) => name !== boot.SAVED_RAM_FILE)) {
    const isOwn = !MARKS[name] || `(${MARKS[name]}||f.charCodeAt(f.length-1)==${ERASED})`;
    const length = await board.evaluate<number>(`(f=>f&&${isOwn}?f.length:0)(${STORAGE}.read("${name}"))`);
    if (length) own.set(name, length);
  }
  return own;
}

/** Fails unless the board can run an image for `target`. */
export async function survey(board: BoardConsole, target: Board): Promise<Survey> {
  const environment = await board.evaluate<Environment>("process.env");
  const chip = await chipOn(board, environment);
  if (chip !== target.chip) {
    const found = chip ? `an ${chip}` : `${quote(environment.BOARD)}, which is none of shelfink's chips`;
    throw new ShelfinkError(`${target.id} has an ${target.chip}, but the board on ${board.name} is ${found}`);
  }
  await requireFeatures(board, target, environment);
  const own = await ownFiles(board);
  const [names, { totalBytes, fileBytes }] = await board.evaluate<[string[], Record<string, number>]>(
    `[${STORAGE}.list(),${STORAGE}.getStats()]`,
  );
  return {
    serial: environment.SERIAL,
    totalBytes,
    otherFiles: names.filter((name) => !own.has(name)),
    otherBytes: [...own.values()].reduce((rest, length) => rest - boot.roomFor(length), fileBytes),
  };
}
