// Reads and writes a label's state on the host, which is how a label is given its key.
import crc32 from "crc-32";
import { decode, encode, endOf } from "../../firmware/state/encoding.js";
import { PAGE_BYTES, PAGE_MARK, sealOf, type Saved } from "../../firmware/state/page.js";
import { STORED_NAMES } from "../build/stored-names.js";
import { ShelfinkError } from "../errors.js";
import type { LabelKey } from "./keys.js";

const FULL_NAMES = Object.fromEntries(Object.entries(STORED_NAMES).map(([name, short]) => [short, name]));

/** Parts that this release does not know keep their stored names, and so are kept. */
function renamed(parts: object, names: Record<string, string>): Saved {
  const given = Object.entries(parts).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([name, value]) => [Object.hasOwn(names, name) ? names[name] : name, value]));
}

function sealed(record: string): string {
  return record + sealOf(record, crc32.bstr(record) >>> 0);
}

function readPage(file: string, start: number): Saved {
  const parts = {};
  for (let at = start; at < file.length;) {
    const whole = sealed(file.slice(at, endOf(file, at)));
    if (!file.startsWith(whole, at)) break;
    Object.assign(parts, decode(file, { cursorAt: at }));
    at += whole.length;
  }
  return renamed(parts, FULL_NAMES);
}

/** The newest state in the bytes of `shelfink.state`, if they hold one. Its strings are one character to a byte. */
export function readState(bytes: Buffer): Saved | undefined {
  const file = bytes.toString("latin1");
  let newest: Saved | undefined;
  for (let at = file.indexOf(PAGE_MARK); at >= 0; at = file.indexOf(PAGE_MARK, at + 1)) {
    const saved = readPage(file, at + PAGE_MARK.length);
    if (saved.generation! > (newest?.generation ?? 0)) newest = saved;
  }
  return newest;
}

/** The start of a flash page that holds a state. Write it at the first whole page of an empty `shelfink.state`. */
export function statePage(saved: Saved): Buffer {
  const record = encode(renamed({ ...saved, generation: (saved.generation ?? 0) + 1 }, STORED_NAMES));
  const page = Buffer.from(PAGE_MARK + sealed(record), "latin1");
  if (page.length > PAGE_BYTES) throw new ShelfinkError(`the label's state is over ${PAGE_BYTES} bytes`);
  return page;
}

/**
 * A state with this key. One that had it keeps its counters. Any other starts them at `counter`, which must be no lower
 * than that of any frame that was ever signed for the label.
 */
export function withKey(saved: Saved, key: LabelKey, counter: number): Saved {
  const labelKey = key.stored.toString("latin1");
  if (saved.labelKey === labelKey) return saved;
  const labelId = parseInt(key.id, 16);
  return { ...saved, labelId, labelKey, tagCounter: counter, clockCounter: counter, isTyped: 1 };
}
