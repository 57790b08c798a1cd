// Two flash pages inside one Storage file, written in turn. docs/state.md has the format and the reasons.
import { flashAddressOf } from "shelfink:platform";
import { journal } from "../memory.js";
import { decode, encode } from "./encoding.js";
import { PAGE_BYTES, PAGE_MARK, sealOf, STATE_FILE, type Saved } from "./page.js";

/** Espruino copies what it writes onto the stack. */
const PIECE_BYTES = 256;
const WORD_BYTES = 4;
const STRUCK_OUT = "\0\0\0\0";
const ERASED_WORD = "\xff\xff\xff\xff";

export function readFile(): string {
  return require("Storage").read(STATE_FILE) || "";
}

/** Where in a file at this address its first whole page starts. */
function firstPageIn(address: number): number {
  return -address & (PAGE_BYTES - 1);
}

/** With two, a power cut loses nothing. A compaction moves the file, so this is never kept. */
export function countPages(): number {
  const file = readFile();
  const address = flashAddressOf(file);
  // A Storage in external flash has no address, and nothing may be erased on a guess.
  return address > 0 ? Math.max(0, Math.floor((file.length - firstPageIn(address)) / PAGE_BYTES)) : 0;
}

export function sealFor(record: string): string {
  return sealOf(record, E.CRC32(record));
}

/** Writes a sealed record, after `lead`, into the live page of the file at `address`. Returns whether it is all there. */
function writeRecord(address: number, at: number, lead: string, record: string): boolean {
  const seal = sealFor(record);
  const end = at + lead.length + record.length + seal.length;
  if (end > journal.liveStart + PAGE_BYTES) return false;
  // Joining the three first would take the RAM of another copy.
  for (let done = 0; at < end; done += PIECE_BYTES) {
    const isLast = done + PIECE_BYTES >= record.length;
    const piece = (done ? "" : lead) + record.slice(done, done + PIECE_BYTES) + (isLast ? seal : "");
    require("Flash").write(piece, address + at);
    if (readFile().slice(at, at + piece.length) != piece) return false;
    at += piece.length;
  }
  journal.liveEnd = end;
  return true;
}

/** Adds a record to the live page, if that has the room. */
function append(address: number, changes: Saved): boolean {
  const start = journal.liveEnd;
  const isOnPage = (journal.liveStart - firstPageIn(address)) % PAGE_BYTES == 0;
  // A write that was cut short may have changed any byte of its first word.
  if (!isOnPage || readFile().slice(start, start + WORD_BYTES) != ERASED_WORD) return false;
  const record = encode(changes);
  if (!writeRecord(address, start, "", record)) return false;
  // Taken from there, the state's strings stay in flash.
  const stored = decode(readFile(), { cursorAt: start });
  Object.assign(journal.saved, stored);
  return true;
}

/** Erases the page that is not live, or else the only one, and writes the whole state there. */
function startPage(address: number, pages: number, record: string): boolean {
  const first = firstPageIn(address);
  const former = journal.liveStart;
  const isFirstLive = former < first + PAGE_BYTES && journal.liveEnd > first;
  const start = (journal.liveStart = isFirstLive && pages > 1 ? first + PAGE_BYTES : first);
  require("Flash").erasePage(address + start);
  if (!writeRecord(address, start, PAGE_MARK, record)) return false;
  const stored = decode(readFile(), { cursorAt: start + PAGE_MARK.length });
  Object.assign(journal.saved, stored);
  // Should the new page ever be damaged, no state is better than an older one.
  const isElsewhere = former >= 0 && (former < start || former >= start + PAGE_BYTES);
  if (isElsewhere) require("Flash").write(STRUCK_OUT, address + former);
  return true;
}

/** Stores the parts that differ, which are texts and numbers, in one step. */
export function save(parts: Saved): void {
  let changes: Saved | undefined;
  for (const key in parts) {
    const value = parts[key as keyof Saved];
    if (value == journal.saved[key as keyof Saved]) continue;
    changes = changes || {};
    changes[key as keyof Saved] = value as never;
  }
  if (!changes) return;
  const pages = countPages();
  const address = flashAddressOf(readFile());
  if (pages && append(address, changes)) return;

  changes.generation = journal.saved.generation! + 1;
  const record = encode(Object.assign({}, journal.saved, changes));
  if (pages && startPage(address, pages, record)) return;

  // The label goes on from RAM. What is left in flash must not bring an old price back after a restart.
  journal.saved = decode(record, { cursorAt: 0 }) as Saved;
  if (readFile() && journal.liveStart >= 0) require("Storage").erase(STATE_FILE);
}
