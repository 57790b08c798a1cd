// JSON would take up to six bytes for each byte of an attached glyph. docs/state.md describes this format.

export type Value = string | number | object;

export interface Cursor {
  cursorAt: number;
}

// A value starts with two bytes: two bits for its kind, and the rest for the length of its body.
export const KIND_BITS = 0xc0;
const TEXT = 0;
const NUMBER = 0x40;
export const LIST = 0x80;
const RECORD = 0xc0;
const HEADER_BYTES = 2;

export function encode(value: Value): string {
  let kind = typeof value == "string" ? TEXT : NUMBER;
  let body = "";
  if (typeof value != "object") body += value;
  else {
    kind = Array.isArray(value) ? LIST : RECORD;
    for (const key in value) body += encode(key) + encode((value as Record<string, Value>)[key]);
  }
  const length = body.length;
  return String.fromCharCode(kind | (length >> 8), length & 0xff) + body;
}

/** Where the value that starts at `at` ends. */
export function endOf(text: string, at: number): number {
  const high = text.charCodeAt(at) & ~KIND_BITS;
  const low = text.charCodeAt(at + 1);
  return at + HEADER_BYTES + 256 * high + low;
}

/** Reads the value at the cursor, and moves that on. Its strings are slices of `text`, so those of a file stay in flash. */
export function decode(text: string, cursor: Cursor): Value {
  const kind = text.charCodeAt(cursor.cursorAt) & KIND_BITS;
  const start = cursor.cursorAt + HEADER_BYTES;
  const end = endOf(text, cursor.cursorAt);
  if (kind < LIST) {
    cursor.cursorAt = end;
    return kind == TEXT ? text.slice(start, end) : +text.slice(start, end);
  }
  const value = (kind == LIST ? [] : {}) as Record<string, Value>;
  cursor.cursorAt = start;
  while (cursor.cursorAt < end) value[decode(text, cursor) as string] = decode(text, cursor);
  return value;
}
