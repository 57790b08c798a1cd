import { journal } from "../memory.js";
import { decode, endOf } from "./encoding.js";
import { readFile, sealFor } from "./journal.js";
import { ERASED, FILE_BYTES, FILE_HEADER_BYTES, PAGE_BYTES, PAGE_MARK, STATE_FILE, type Saved } from "./page.js";

/** Applies each whole record from `at` on, and returns where they end. */
function replay(file: string, at: number, saved: Saved): number {
  while (file.charCodeAt(at) < ERASED) {
    const end = endOf(file, at);
    const seal = sealFor(file.slice(at, end));
    if (file.slice(end, end + seal.length) != seal) break;
    Object.assign(saved, decode(file, { cursorAt: at }));
    at = end + seal.length;
  }
  return at;
}

/** Finds the newest state. On a label's first start it makes the file, if that needs no compaction. */
export function loadJournal(): void {
  const storage = require("Storage");
  const file = readFile();
  const room = storage.getFree() - FILE_HEADER_BYTES;
  // A file that takes all the room ends where a page does.
  if (!file && room >= PAGE_BYTES) storage.write(STATE_FILE, "\xff", 0, Math.min(room, FILE_BYTES));
  for (let at = file.indexOf(PAGE_MARK, 0); at >= 0; at = file.indexOf(PAGE_MARK, at + 1)) {
    const saved: Saved = {};
    const liveEnd = replay(file, at + PAGE_MARK.length, saved);
    if (saved.generation! > journal.saved.generation!) Object.assign(journal, { saved, liveStart: at, liveEnd });
  }
}
