// The steps that change a board. After any of them it can be flashed again, and boots either its old image or none.
import { setTimeout as delay } from "node:timers/promises";
import { FILE_BYTES, FILE_HEADER_BYTES, PAGE_BYTES, STATE_FILE } from "../../firmware/state/page.js";
import * as boot from "../build/boot-files.js";
import type { Image } from "../build/image.js";
import { ShelfinkError } from "../errors.js";
import type { BoardConsole } from "../serial/board-console.js";
import { IS_BUSY } from "../serial/label-calls.js";
import type { ChipName } from "../target/chips.js";
import { ERASED, reserveFile, STORAGE, verifyFile, writeInto } from "./board-files.js";

const LOOK_MS = 250;
/** Longer than two of the slowest refreshes with all their waits. */
const MOST_BUSY_MS = 240_000;

function writeText(name: string, text: string): string {
  return `${STORAGE}.write("${name}",${JSON.stringify(text)})`;
}

/** Runs `call` in one step with finding the label at rest, so that no refresh can start between the two. */
export async function whenAtRest(board: BoardConsole, call: string, onWait?: () => void): Promise<void> {
  const limit = Date.now() + MOST_BUSY_MS;
  for (let looks = 0; await board.evaluate(`${IS_BUSY}||(${call},false)`); looks++) {
    if (looks === 0) onWait?.();
    if (Date.now() > limit) throw new ShelfinkError("the label stays busy: restart it, and try again");
    await delay(LOOK_MS);
  }
}

/** Ends the firmware, with the radio closed. */
export async function stopFirmware(board: BoardConsole, chip: ChipName, onWait: () => void): Promise<void> {
  const closer = boot.radioCloser(chip);
  // Only where it needs no compaction, which would move the running code.
  const fits = `!${STORAGE}.read("${boot.RADIO_FILE}")&&${STORAGE}.getFree()>=${boot.roomFor(closer.length)}`;
  await board.evaluate(`${fits}&&${writeText(boot.RADIO_FILE, closer)}`);
  const leaveWifi = 'ESP32.getState().Wifi&&require("Wifi").disconnect(),';
  await whenAtRest(board, `${chip === "esp32" ? leaveWifi : ""}reset()`, onWait);
  await board.resume();
  await board.evaluate(closer);
}

/** Each of these calls erases the image and restarts the chip. */
export async function setEsp32Radios(board: BoardConsole, needsWifi: boolean): Promise<void> {
  const read = (): Promise<{ BLE: boolean; Wifi: boolean }> => board.evaluate("ESP32.getState()");
  if ((await read()).BLE) await board.restart("ESP32.enableBLE(false)");
  if (needsWifi && !(await read()).Wifi) await board.restart("ESP32.enableWifi(true)");
  if ((await read()).BLE) throw new ShelfinkError("the ESP32's Bluetooth will not turn off");
}

/** Leaves the radio's files, the guard and, with `keepsOthers`, the user's files. */
export async function clearStorage(board: BoardConsole, chip: ChipName, keepsOthers: boolean): Promise<void> {
  const closer = boot.radioCloser(chip);
  const erase = `${JSON.stringify(boot.REPLACED_FILES)}.forEach(name=>${STORAGE}.erase(name))`;
  // Erasing all also mends what a power cut in an earlier compaction left.
  const tidy = `${STORAGE}.${keepsOthers ? "compact" : "eraseAll"}()`;
  await board.evaluate(`${erase},${tidy},${writeText(boot.RADIO_FILE, closer)}`);
  await board.evaluate(writeText(boot.GUARD_FILE, boot.GUARD));
  if (chip === "esp32") await board.evaluate(boot.SAVE_WIFI_OFF);
  await verifyFile(board, boot.RADIO_FILE, Buffer.from(closer));
  await verifyFile(board, boot.GUARD_FILE, Buffer.from(boot.GUARD));
}

async function writeState(board: BoardConsole, page: Buffer): Promise<void> {
  const size = Math.min(FILE_BYTES, (await board.evaluate<number>(`${STORAGE}.getFree()`)) - FILE_HEADER_BYTES);
  await reserveFile(board, STATE_FILE, size);
  // An ESP32 reads its flash through a window that starts on a page.
  const address = await board.evaluate<number>(`E.getAddressOf(${STORAGE}.read("${STATE_FILE}"),true)`);
  const first = -address & (PAGE_BYTES - 1);
  if (!address || first + PAGE_BYTES > size)
    throw new ShelfinkError("the board's Storage has no whole page of the chip's own flash for the state");
  await writeInto(board, STATE_FILE, size, first, page);
  const whole = Buffer.alloc(size, ERASED);
  page.copy(whole, first);
  await verifyFile(board, STATE_FILE, whole);
}

/** The state's file comes last, to take what is left, but is filled first, so that the board is soon whole without its backup. */
export async function writeFiles(
  board: BoardConsole,
  image: Image,
  page: Buffer,
  onProgress: (done: number, total: number) => void,
): Promise<void> {
  const files = boot.codeFilesOf(image);
  const total = files.reduce((sum, { bytes }) => sum + bytes.length, 0);
  let written = 0;
  for (const { name, bytes } of files) await reserveFile(board, name, bytes.length);
  await writeState(board, page);
  for (const { name, bytes } of files) {
    await board.sendFile(name, bytes, (done) => onProgress(written + done, total));
    await verifyFile(board, name, bytes);
    onProgress((written += bytes.length), total);
  }
}

export async function startImage(board: BoardConsole): Promise<void> {
  await board.evaluate(`${STORAGE}.erase("${boot.GUARD_FILE}")`);
  await board.restart("E.reboot()");
}
