// The small files that `shelfink flash` and the loader script put around an image.
import { WIFI_FILE, WIFI_OFF } from "../../firmware/build.js";
import { FILE_HEADER_BYTES, PAGE_BYTES, STATE_FILE } from "../../firmware/state/page.js";
import type { Board } from "../target/boards.js";
import type { ChipName } from "../target/chips.js";
import { DIAGNOSTICS_FILE } from "./diagnostics-file.js";

export const IMAGE_FILE = ".bootcde";
/** Espruino runs it even after `reset()`, which skips the image. */
export const RADIO_FILE = ".boot1";
export const RADIO_FILE_MARK = "/*shelfink*/";
/** Espruino runs it in place of the image. Erasing it, which writes one word, is what puts a new image to use. */
export const GUARD_FILE = ".bootrst";
export const GUARD = 'print("shelfink: upload again")';
/** What `save()` leaves. Espruino would load it into RAM before the image. */
export const SAVED_RAM_FILE = ".varimg";
/** The image comes first, so that it never starts without the rest. */
export const REPLACED_FILES = [IMAGE_FILE, GUARD_FILE, SAVED_RAM_FILE, DIAGNOSTICS_FILE, STATE_FILE, RADIO_FILE];

/** What it takes of an image to put it on a board. */
export interface Loadable {
  board: Board;
  bytes: Buffer;
  bench?: { bytes: Buffer };
}

export interface StorageFile {
  name: string;
  bytes: Buffer;
}

/**
 * The watchdog outlasts `reset()`, and an nRF52's a restart too, but Espruino then forgets to feed it. The first call
 * also fixes an nRF52's period, so this is the firmware's.
 */
export const FEED_WATCHDOG = "E.enableWatchdog(120)";

/** Code that keeps an ESP32's Wi-Fi off at each start. Settings that the user has saved stay, unless a cut tore them. */
export const SAVE_WIFI_OFF =
  `(s=>(f=>f&&f.charCodeAt(f.length-1)!=255)(s.read("${WIFI_FILE}"))||s.write("${WIFI_FILE}",'${WIFI_OFF}'))` +
  '(require("Storage"))';

/** Code that keeps a chip's radio from offering the REPL or an access point, and the chip from restarting while no image runs. */
export function radioCloser(chip: ChipName): string {
  const accessPoint = 'ESP32.getState().Wifi&&require("Wifi").stopAP()';
  const telnet = 'process.env.MODULES.includes("TelnetServer")&&require("TelnetServer").setOptions({mode:"off"})';
  const uart = "NRF.setServices({},{uart:false})";
  const closers = chip === "esp32" ? [accessPoint, `ESP32.getState().BLE&&${uart}`, telnet] : [uart];
  return RADIO_FILE_MARK + [...closers, FEED_WATCHDOG].join();
}

export function codeFilesOf({ bytes, bench }: Loadable): StorageFile[] {
  return [{ name: IMAGE_FILE, bytes }, ...(bench ? [{ name: DIAGNOSTICS_FILE, bytes: bench.bytes }] : [])];
}

/** What a file of this length takes of Storage. */
export function roomFor(length: number): number {
  return FILE_HEADER_BYTES + Math.ceil(length / 4) * 4;
}

/** What an image takes of Storage with all that is written before its state. */
export function roomForImage(image: Loadable): number {
  const lengths = [radioCloser(image.board.chip), GUARD, ...codeFilesOf(image).map(({ bytes }) => bytes)];
  if (image.board.chip === "esp32") lengths.push(WIFI_OFF);
  return lengths.reduce((sum, { length }) => sum + roomFor(length), 0);
}

/** What the state needs after the other files for so many whole pages. Storage ends where a page does. */
export function roomForState(pages: number): number {
  return FILE_HEADER_BYTES + pages * PAGE_BYTES;
}
