import type { Utilities } from "../../firmware/types/natives.js";

/** Text as a label holds it: one character for each byte of its UTF-8. */
export function toUtf8Bytes(text: string): string {
  return Buffer.from(text).toString("latin1");
}

export function fromUtf8Bytes(bytes: string): string {
  return Buffer.from(bytes, "latin1").toString();
}

/** Espruino's `E`, for Node. */
export const utilities: Utilities = {
  // Like the real one, it trusts a lead byte without checking what follows.
  decodeUTF8: (bytes: string, _lookup: undefined, replace: (codePoint: number) => string): string =>
    bytes.replace(/[\xc0-\xdf][^]?|[\xe0-\xef][^]{0,2}|[\xf0-\xf7][^]{0,3}/g, (sequence) => {
      const length = Math.clz32(~(sequence.charCodeAt(0) << 24));
      let codePoint = sequence.charCodeAt(0) & (0x7f >> length);
      for (let index = 1; index < length; index++) codePoint = codePoint * 64 + (sequence.charCodeAt(index) & 0x3f);
      return codePoint < 256 ? String.fromCharCode(codePoint) : replace(codePoint);
    }),
  toArrayBuffer: (bytes: string): ArrayBuffer => new Uint8Array(Buffer.from(bytes, "latin1")).buffer,
};
