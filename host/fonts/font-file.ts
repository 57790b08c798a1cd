import { FONT_FORMAT_VERSION } from "../../firmware/raster/font.js";
import { narrowCharacter } from "../../firmware/raster/charset.js";

/** The characters of a font, by their code on the label. */
export type Repertoire = Map<number, string>;

function everyLabelCharacter(): Repertoire {
  const repertoire: Repertoire = new Map();
  for (let code = 0x20; code <= 0xff; code++) {
    if (code < 0x80 || code >= 0xa0) repertoire.set(code, String.fromCharCode(code));
  }
  // Asking the firmware keeps its table the only list of the codes in between.
  for (let codePoint = 0x100; codePoint <= 0xffff; codePoint++) {
    const code = narrowCharacter(codePoint).charCodeAt(0);
    if (!repertoire.has(code)) repertoire.set(code, String.fromCharCode(codePoint));
  }
  return repertoire;
}

/** The label's whole character set, or just `only`. */
export function repertoireOf(only?: string): Repertoire {
  return new Map([...everyLabelCharacter()].filter(([, character]) => only?.includes(character) ?? true));
}

/** Every code from a repertoire's first to its last, as the format stores them. */
export function codeRange(repertoire: Repertoire): number[] {
  const first = Math.min(...repertoire.keys());
  return Array.from({ length: Math.max(...repertoire.keys()) - first + 1 }, (_, index) => first + index);
}

export interface FontContents {
  scalable: boolean;
  firstCode: number;
  capHeight: number;
  ascent: number;
  descent: number;
  advances: number[];
  glyphBytes: number[];
}

/** Packs a font in the format of docs/formats.md, one character to a byte. */
export function packFont(font: FontContents): string {
  const { scalable, firstCode, advances, capHeight, ascent, descent, glyphBytes } = font;
  const header = [FONT_FORMAT_VERSION, Number(scalable), firstCode, advances.length, capHeight, ascent, descent];
  const bytes = [...header, ...advances, ...glyphBytes];
  const stray = bytes.find((byte) => !Number.isInteger(byte) || byte < 0 || byte > 255);
  if (stray !== undefined) throw new RangeError(`${stray} does not fit a byte of the font format`);
  return Buffer.from(bytes).toString("latin1");
}
