// JSON would take up to six bytes for each byte of an attached glyph. docs/state.md describes this format.
import { keysOf } from "../objects.js";

export type Value = string | number | object;

const NUMBER = 0x40;
const LIST = 0x80;
const RECORD = 0xc0;
const HEADER_BYTES = 2;

/** @startsAfresh */
const charsOf = String.fromCharCode;

function withHeader(kind: number, body: string): string {
  const length = body.length;
  return charsOf(kind | (length >> 8), length & 0xff) + body;
}

export function encode(value: Value): string {
  if (typeof value != "object") return withHeader(typeof value == "string" ? 0 : NUMBER, "" + value);
  let body = "";
  for (const key of keysOf(value)) body += withHeader(0, key) + encode((value as Record<string, Value>)[key]);
  return withHeader(Array.isArray(value) ? LIST : RECORD, body);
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
