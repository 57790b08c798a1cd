// An image as a script that the stock `espruino` command and the Web IDE can send. docs/first-steps.md shows how.
import crc32 from "crc-32";
import { FILE_BYTES, FILE_HEADER_BYTES, PAGE_BYTES, PAGE_MARK, STATE_FILE } from "../../firmware/state/page.js";
import { stringLiteral } from "../repl-text.js";
import { PIECE_BYTES } from "../serial/board-console.js";
import { leastVersion, versionNumber } from "../serial/versions.js";
import type { ChipName } from "../target/chips.js";
import * as boot from "./boot-files.js";

/** The tools wait 250 ms after each line that looks like this, and the board's input buffer holds about a second. */
const PAUSE = '0&&require("Storage").write();\n';
const PAUSES_FOR_COMPACTION = 12;
/** What an nRF52's console carries at 9600 baud. */
const WIRE_BYTES_A_MS = 0.96;
/** These are at the slowest that flash may be: 338 µs a word and 90 ms a page. */
const LAY_OUT_MS = 6000;
const PIECE_MS = 100;
/** Erased bytes are skipped this many at a time, since a word of flash may be written only so often. */
const ERASED_RUN = 32;

export function checksumOf(bytes: Buffer): number {
  return crc32.buf(bytes) >>> 0;
}

/**
 * Flash halts an nRF52's CPU, and its UART holds only six bytes. The tools' pauses end while the computer is still
 * sending earlier lines, so the wire is kept busy with a line of which any part may be lost.
 */
function fillerFor(chip: ChipName, milliseconds: number): string {
  return chip === "esp32" ? "" : `${";".repeat(WIRE_BYTES_A_MS * milliseconds)}\n`;
}

/**
 * It checks, and then makes all the files, in one statement: an upload that breaks off cannot catch the state in RAM.
 * The code's files are filled in later.
 */
function layOutCall(image: boot.Loadable): string {
  const { chip } = image.board;
  const text = JSON.stringify;
  const least = leastVersion(chip === "esp32");
  const sizes = boot.codeFilesOf(image).map(({ name, bytes }) => [name, bytes.length]);
  return `var shelfinkProblem = "the upload was garbled";
shelfinkProblem = (function () {
  var storage = require("Storage"), version = process.env.VERSION.split("v"), isEsp32 = !!global.ESP32;
  if (1000 * version[0] + parseInt(version[1], 10) < ${versionNumber(least)}) return "it needs Espruino ${least} or newer";
  if (isEsp32 != ${chip === "esp32"} || !(isEsp32 || global.NRF)) return "it is for an ${chip}";
  if (isEsp32 && ESP32.getState().BLE) return "Bluetooth offers the REPL: type ESP32.enableBLE(false) first";
  if (global.label) return "the label is running: type reset() first";
  var closer = storage.read("${boot.RADIO_FILE}");
  if (closer && !closer.startsWith(${text(boot.RADIO_FILE_MARK)})) return "it would replace your own ${boot.RADIO_FILE}";
  var replaced = ${text(boot.REPLACED_FILES)}, stats = storage.getStats();
  var room = stats.totalBytes - stats.fileBytes - ${boot.roomForImage(image)};
  replaced.forEach(function (name) {
    var file = storage.read(name);
    if (file) room += ${FILE_HEADER_BYTES} + ((file.length + 3) & ~3);
  });
  var state = storage.read("${STATE_FILE}") || "", mark = ${stringLiteral(PAGE_MARK)}, pages = [];
  var erased = E.toString({data: 255, count: ${ERASED_RUN}});
  for (var at = state.indexOf(mark, 0); at >= 0; at = state.indexOf(mark, at + 1)) {
    var end = Math.min(state.length, at + ${PAGE_BYTES});
    while (state.slice(end - ${ERASED_RUN}, end) == erased) end -= ${ERASED_RUN};
    var page = new Uint8Array(end - at);
    page.set(state.slice(at, end));
    pages.push(page);
  }
  if (pages.length > 2 || room < ${FILE_HEADER_BYTES} + ${PAGE_BYTES} * (pages.length || 1)) return "Storage has too little room";
  ${boot.FEED_WATCHDOG};
  replaced.forEach(function (name) { storage.erase(name); });
  storage.compact();
  storage.write("${boot.RADIO_FILE}", ${text(boot.radioCloser(chip))});
  ${chip === "esp32" ? `${boot.SAVE_WIFI_OFF};\n  ` : ""}storage.write("${boot.GUARD_FILE}", ${text(boot.GUARD)});
  ${text(sizes)}.forEach(function (file) { storage.write(file[0], [255], 0, file[1]); });
  var size = Math.min(${FILE_BYTES}, storage.getFree() - ${FILE_HEADER_BYTES});
  storage.write("${STATE_FILE}", [255], 0, size);
  var first = -E.getAddressOf(storage.read("${STATE_FILE}"), true) & ${PAGE_BYTES - 1};
  pages.forEach(function (page, index) { storage.write("${STATE_FILE}", page, first + ${PAGE_BYTES} * index, size); });
  return "";
})();
`;
}

function writeCalls({ name, bytes }: boot.StorageFile, chip: ChipName): string {
  let calls = "";
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    const piece = bytes.toString("base64", at, at + PIECE_BYTES);
    calls += `shelfinkProblem||require("Storage").write("${name}",atob("${piece}"),${at},${bytes.length});\n`;
    calls += fillerFor(chip, PIECE_MS);
  }
  return calls;
}

function finishCall(files: boot.StorageFile[]): string {
  const checks = files.map(
    ({ name, bytes }) =>
      `if (!problem && E.CRC32(storage.read("${name}") || "") != ${checksumOf(bytes)}) problem = "${name} has a wrong checksum: upload again";`,
  );
  return `(function (storage, problem) {
  ${checks.join("\n  ")}
  if (problem) return print("shelfink was NOT LOADED: " + problem);
  storage.erase("${boot.GUARD_FILE}");
  print("shelfink is loaded and verified");
  setTimeout(function () { E.reboot(); }, 1000);
})(require("Storage"), shelfinkProblem);
`;
}

/** Plain ASCII, since the stock command corrupts other bytes over TCP. It keeps the label's state. */
export function loaderScript(image: boot.Loadable): string {
  const files = boot.codeFilesOf(image);
  const { chip } = image.board;
  const pauses = fillerFor(chip, LAY_OUT_MS) + PAUSE.repeat(PAUSES_FOR_COMPACTION);
  const writes = files.map((file) => writeCalls(file, chip)).join("");
  const heading = "// Writes shelfink into Storage. Send it to RAM, with no minifying or pretokenising.\n";
  return heading + layOutCall(image) + pauses + writes + finishCall(files);
}

/** With it the stock command asks the internet about neither the board nor its modules. */
export function boardDescription({ board }: boot.Loadable): string {
  const version = leastVersion(board.chip === "esp32");
  const info = { name: board.id, binary_version: version, builtin_modules: ["Storage"] };
  return `${JSON.stringify({ info }, null, 2)}\n`;
}
