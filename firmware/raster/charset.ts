import type { Utilities } from "../types/natives.js";

// The label's text is one byte a character: Latin-1, with some of Windows-1252's additions at their usual codes.

/** Drawn as an empty box. */
export const MISSING = "\x7f";
export const ELLIPSIS = "\x85";

/** What stands on the label for a character above U+00FF. */
export function narrowCharacter(codePoint: number): string {
  // Built on each call, because a table that stayed in RAM would cost 50 blocks.
  const standIns: Record<number, string> = {
    0x0152: "\x8c", // Œ
    0x0153: "\x9c", // œ
    0x0160: "\x8a", // Š
    0x0161: "\x9a", // š
    0x0178: "\x9f", // Ÿ
    0x017d: "\x8e", // Ž
    0x017e: "\x9e", // ž
    0x2009: "\xa0", // thin space
    0x2013: "-",
    0x2014: "-",
    0x2018: "'",
    0x2019: "'",
    0x201c: '"',
    0x201d: '"',
    0x201e: '"',
    0x2026: ELLIPSIS,
    0x202f: "\xa0", // narrow no-break space, which groups thousands in French
    0x20ac: "\x80", // €
    0x2122: "\x99", // ™
    0xffe5: "\xa5", // full-width ¥
  };
  return standIns[codePoint] || MISSING;
}

/** Turns UTF-8 into label text. Control characters become spaces, since `drawString` would act on them. */
export function toLabelText(utilities: Utilities, utf8: string): string {
  return utilities
    .decodeUTF8(utf8, undefined, narrowCharacter)
    .replace(/[\x00-\x20]+/g, " ")
    .trim();
}
