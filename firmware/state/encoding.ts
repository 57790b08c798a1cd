// JSON would take up to six bytes for each byte of an attached glyph. docs/state.md describes this format.

export type Value = string | number | object;

export interface Cursor {
  cursorAt: number;
}

const NUMBER = 0x40;
export const LIST = 0x80;
export const RECORD = 0xc0;
export const HEADER_BYTES = 2;

/** @startsAfresh */
const charsOf = String.fromCharCode;

export function withHeader(kind: number, body: string): string {
  const length = body.length;
  return charsOf(kind | (length >> 8), length & 0xff) + body;
}

export function encode(value: Value): string {
  if (typeof value != "object") return withHeader(typeof value == "string" ? 0 : NUMBER, "" + value);
  let body = "";
  for (const key in value) body += encode(key) + encode((value as Record<string, Value>)[key]);
  return withHeader(Array.isArray(value) ? LIST : RECORD, body);
}

/** Where the value that starts at `at` ends. */
export function endOf(text: string, at: number): number {
  return at + HEADER_BYTES + (((text.charCodeAt(at) % NUMBER) << 8) | text.charCodeAt(at + 1));
}

/** Reads the value at the cursor, and moves that on. Its strings are slices of `text`, so those of a file stay in flash. */
export function decode(text: string, cursor: Cursor): Value {
  const kind = text.charCodeAt(cursor.cursorAt);
  const start = cursor.cursorAt + HEADER_BYTES;
  const end = start + (((kind % NUMBER) << 8) | text.charCodeAt(start - 1));
  cursor.cursorAt = kind < LIST ? end : start;
  if (kind < LIST) return kind < NUMBER ? text.slice(start, end) : +text.slice(start, end);
  const value = (kind < RECORD ? [] : {}) as Record<string, Value>;
  while (cursor.cursorAt < end) value[decode(text, cursor) as string] = decode(text, cursor);
  return value;
}
