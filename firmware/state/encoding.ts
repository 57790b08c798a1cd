// JSON would take up to six bytes for each byte of an attached glyph. docs/state.md describes this format.
import { keysOf } from "../objects.js";

export type Value = string | number | object;

const NUMBER = 0x40;
const LIST = 0x80;
const RECORD = 0xc0;
const HEADER_BYTES = 2;

export function encode(value: unknown): string {
  let kind = 0;
  let body = "";
  if (typeof value == "string") body = value;
  else if (typeof value == "object" && value) {
    kind = Array.isArray(value) ? LIST : RECORD;
    for (const key of keysOf(value)) body += encode(key) + encode((value as Record<string, unknown>)[key]);
  } else {
    kind = NUMBER;
    body += +(value as number);
  }
  return String.fromCharCode(kind | (body.length >> 8), body.length & 0xff) + body;
}

/** Where the value that starts at `at` ends. */
export function endOf(text: string, at: number): number {
  return at + HEADER_BYTES + (((text.charCodeAt(at) % NUMBER) << 8) | text.charCodeAt(at + 1));
}

/** Its strings are slices of `text`, so those of a file stay in flash. */
export function decode(text: string, at: number): Value {
  const kind = text.charCodeAt(at);
  const end = endOf(text, at);
  at += HEADER_BYTES;
  if (kind < LIST) return kind < NUMBER ? text.slice(at, end) : +text.slice(at, end);
  const value = (kind < RECORD ? [] : {}) as Record<string, Value>;
  while (at < end) {
    const afterKey = endOf(text, at);
    value[decode(text, at) as string] = decode(text, afterKey);
    at = endOf(text, afterKey);
  }
  return value;
}
