// Two flash pages inside one Storage file, written in turn. docs/state.md has the format and the reasons.
import { flashAddressOf } from "shelfink:platform";
import { min } from "../math.js";
import { assign } from "../objects.js";
import { decode, encode, endOf, HEADER_BYTES, RECORD, withHeader } from "./encoding.js";
import { FILE_BYTES, FILE_HEADER_BYTES, PAGE_BYTES, PAGE_MARK, sealOf, STATE_FILE, type Saved } from "./page.js";

const PAGE_BITS = 12;
/** Espruino copies what it writes onto the stack. */
const PIECE_BYTES = 256;
/** Each is a text of two characters. */
const STORED_NAME_HEADER = "\0\x02";
const ERASED = 0xff;

/** The newest state, and the span of the file that holds it. Its strings are in flash, unless there is no room. */
export const journal: { saved: Saved; liveStart: number; liveEnd: number } = {
  saved: { generation: 0 },
  liveStart: -1,
  liveEnd: 0,
};

/** @startsAfresh */
const storage = require("Storage");
/** @startsAfresh */
const flash = require("Flash");

function readFile(): string {
  return storage.read(STATE_FILE) || "";
}

/** With two, a power cut loses nothing. A compaction moves the file, so this is never kept. */
export function countPages(): number {
  const file = readFile();
  const address = flashAddressOf(file);
  // A Storage in external flash has no address, and nothing may be erased on a guess.
  return address > 0 ? (file.length - (-address & (PAGE_BYTES - 1))) >> PAGE_BITS : 0;
}

function checkedSeal(record: string): string {
  return sealOf(record, E.CRC32(record));
}

/** Applies each whole record from `at` on, and returns where they end. */
function replay(file: string, at: number, saved: Saved): number {
  while (file.charCodeAt(at) < ERASED) {
    const end = endOf(file, at);
    const seal = checkedSeal(file.slice(at, end));
    if (file.slice(end, end + seal.length) != seal) break;
    assign(saved, decode(file, { cursorAt: at }));
    at = end + seal.length;
  }
  return at;
}

/** Finds the newest state. On a label's first start it makes the file, if that needs no compaction. */
export function load(): void {
  const file = readFile();
  const room = storage.getFree() - FILE_HEADER_BYTES;
  // A file that takes all the room ends where a page does.
  if (!file && room >= PAGE_BYTES) storage.write(STATE_FILE, "\xff", 0, min(room, FILE_BYTES));
  for (let at = file.indexOf(PAGE_MARK, 0); at >= 0; at = file.indexOf(PAGE_MARK, at + 1)) {
    const saved: Saved = {};
    const liveEnd = replay(file, at + PAGE_MARK.length, saved);
    if (saved.generation! > journal.saved.generation!) assign(journal, { saved, liveStart: at, liveEnd });
  }
}

/** Stores the parts that differ, which are texts and numbers. */
export function save(changes: Saved): void {
  const ends: Record<string, number> = {};
  let record = "";
  for (const key in changes) {
    const value = changes[key as keyof Saved]!;
    if (value != journal.saved[key as keyof Saved])
      ends[key] = (record += STORED_NAME_HEADER + key + encode(value)).length;
  }
  if (!record) return;
  const file = readFile();
  const pages = countPages();
  const address = flashAddressOf(file);
  const first = -address & (PAGE_BYTES - 1);
  const write = (at: number, lead: string): boolean => {
    const seal = checkedSeal(record);
    const length = record.length;
    const end = at + lead.length + length + seal.length;
    if (end > journal.liveStart + PAGE_BYTES) return false;
    // Joining the three first would take the RAM of another copy.
    for (let done = 0; at < end; lead = "") {
      const piece = lead + record.slice(done, (done += PIECE_BYTES)) + (done < length ? "" : seal);
      flash.write(piece, address + at);
      if (readFile().slice(at, (at += piece.length)) != piece) return false;
    }
    journal.liveEnd = end;
    return true;
  };
  const isOnPage = pages && (journal.liveStart - first) % PAGE_BYTES == 0;
  const start = journal.liveEnd;
  record = withHeader(RECORD, record);
  if (isOnPage && file.charCodeAt(start) == ERASED && write(start, "")) {
    // Taken from there, the state's strings stay in flash.
    for (const key in ends) {
      const value = changes[key as keyof Saved];
      const end = start + HEADER_BYTES + ends[key];
      journal.saved[key as keyof Saved] = (
        typeof value == "string" ? readFile().slice(end - value.length, end) : value
      ) as never;
    }
    return;
  }

  // Let go first, for the RAM that the whole state takes.
  record = "";
  changes.generation = journal.saved.generation! + 1;
  record = encode(assign(assign({}, journal.saved), changes));
  if (pages) {
    const former = journal.liveStart;
    const isFirstLive = former < first + PAGE_BYTES && journal.liveEnd > first;
    journal.liveStart = isFirstLive && pages > 1 ? first + PAGE_BYTES : first;
    flash.erasePage(address + journal.liveStart);
    if (write(journal.liveStart, PAGE_MARK)) {
      assign(journal.saved, decode(readFile(), { cursorAt: journal.liveStart + PAGE_MARK.length }));
      // Should the new page ever be damaged, no state is better than an older one.
      const isElsewhere = former >= 0 && (former - journal.liveStart) >> PAGE_BITS;
      if (isElsewhere) flash.write("\0\0\0\0", address + former);
      return;
    }
  }
  // The label goes on from RAM. What is left in flash must not bring an old price back after a restart.
  journal.saved = decode(record, { cursorAt: 0 }) as Saved;
  if (file && journal.liveStart >= 0) storage.erase(STATE_FILE);
}
