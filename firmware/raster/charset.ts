import type { Utilities } from "../types/natives.js";

// The label's text is one byte a character: Latin-1, with some of Windows-1252's additions at their usual codes.

/** Drawn as an empty box. */
export const MISSING = "\x7f";
export const ELLIPSIS = "\x85";

/** What stands on the label for a character above U+00FF. */
export function narrowCharacter(codePoint: number): string {
  // Built on each call, because a table that stayed in RAM would cost 20 blocks.
  // prettier-ignore
  const index = [
    // Œ     œ       Š       š       Ÿ       Ž       ž       …       €       ™       full-width ¥
    0x0152, 0x0153, 0x0160, 0x0161, 0x0178, 0x017d, 0x017e, 0x2026, 0x20ac, 0x2122, 0xffe5,
    // Thin and narrow spaces, dashes, and single and double quotes.
    0x2009, 0x202f, 0x2013, 0x2014, 0x2018, 0x2019, 0x201c, 0x201d, 0x201e,
  ].indexOf(codePoint);
  // Where Espruino has Unicode, `[index]` would give two bytes.
  return ("\x8c\x9c\x8a\x9a\x9f\x8e\x9e\x85\x80\x99\xa5" + "\xa0\xa0--''" + '"""').slice(index, index + 1) || MISSING;
}

/** Turns UTF-8 into label text. Control characters become spaces, since `drawString` would act on them. */
export function toLabelText(utilities: Utilities, utf8: string): string {
  return utilities
    .decodeUTF8(utf8, undefined, narrowCharacter)
    .replace(/[\x00-\x20]+/g, " ")
    .trim();
}
