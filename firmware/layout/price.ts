import type { Attachment, PreparedTag } from "../api.js";
import type { Box, Face, TextItem } from "./display-list.js";
import { splitPrice } from "./price-parts.js";
import type { TextStyle } from "./sheet.js";

/** A price as it is set: a word, the whole units, the raised minor units, and the mark and words that go under those. */
export interface Price {
  /** The tallest digits, in pixels, with which it fits a box. */
  fit(width: number, height: number): number;
  /** Its pieces, placed in a box with digits `size` pixels tall. */
  set(size: number, box: Box, align: number): TextItem[];
}

/** Stands in a price for the attached sign of its currency. */
export const SIGN_PLACE = "\xa4";
/** Of the words beside a price, where text can be scaled. */
export const WORD_SIZE = 34;
// The heights of the minor units and of the decimal mark, in sixteenths of the whole units'.
const MINOR_SIXTEENTHS = 9;
const MARK_SIXTEENTHS = 7;
/** One for each length that is rounded up. */
const SPARE_PIXELS = 2;

function gapBeside(word: TextItem): number {
  return word.height >> 2;
}

/** From the top of a line to its baseline. */
function riseOf(item: TextItem): number {
  return Math.ceil(item.face.ascent * item.scale);
}

/** Divides a price between the price face and bold text, which has the signs that the price face lacks. */
export function openPrice(
  tag: PreparedTag,
  face: Face,
  lineOf: (value: string | Attachment, style: TextStyle, wholeField: string) => TextItem,
): Price {
  const parts = splitPrice(tag, face);
  const capHeight = face.capHeight;
  const ascent = face.ascent;
  let tallestWord = 0;
  let wordDescent = 0;
  const wordOf = (value: string | Attachment | undefined, field: string): TextItem | undefined => {
    if (!value) return;
    const isSign = field == "price" && value == SIGN_PLACE;
    const word = lineOf((isSign && tag.sign) || value, { size: WORD_SIZE, bold: true }, field);
    tallestWord = Math.max(tallestWord, riseOf(word));
    wordDescent = Math.max(wordDescent, word.height - riseOf(word));
    return word;
  };
  const before = wordOf(parts.prefix, "price");
  const suffix = wordOf(parts.suffix, "price");
  const per = wordOf(tag.per, "per");
  const after = [suffix, per].filter((word): unknown => word) as TextItem[];
  const roomBefore = SPARE_PIXELS + (before ? before.width + gapBeside(before) : 0);
  let roomAfter = 0;
  let tallestAfter = 0;
  for (const word of after) {
    roomAfter += word.width + gapBeside(word);
    tallestAfter = Math.max(tallestAfter, riseOf(word));
  }
  const wholeUnits = parts.wholeUnits;
  const minorUnits = face.measure(parts.minor)["width"];
  const markUnits = face.measure(parts.mark)["width"];
  // Widths, for digits one pixel tall.
  const withMinor = wholeUnits / capHeight + (MINOR_SIXTEENTHS * minorUnits) / capHeight / 16;
  const withMark = wholeUnits / capHeight + (MARK_SIXTEENTHS * markUnits) / capHeight / 16;
  const extent =
    ascent + (parts.digits.includes(",") ? face.descent : parts.mark == "," ? face.descent / 2 : capHeight >> 6);

  const digitsOf = (text: string, units: number, height: number): TextItem => {
    const scale = height / capHeight;
    // Only a comma reaches far below the baseline, and without one the price can be that much taller.
    const drop = text.includes(",") ? Math.ceil(face.descent * scale) : text.includes(".") ? 1 + (height >> 6) : 0;
    return { width: Math.ceil(units * scale), height: Math.ceil(ascent * scale) + drop, text, face, scale } as TextItem;
  };

  return {
    fit(width: number, height: number): number {
      const room = width - roomBefore;
      // Scaled past the face's own size, the corners of the outlines begin to show.
      const tallest = capHeight * Math.min(1, (height - SPARE_PIXELS) / extent, (height - 1 - wordDescent) / ascent);
      let size = Math.floor(Math.min(tallest, room / withMinor, (room - roomAfter) / withMark));
      // Words that are too tall to go under the minor units go after them.
      if ((MARK_SIXTEENTHS * size) >> 4 <= tallestWord) {
        size = Math.floor(Math.min(tallest, (room - roomAfter) / withMinor));
      }
      return size < tallestWord ? 0 : size;
    },
    set(size: number, box: Box, align: number): TextItem[] {
      const whole = digitsOf(parts.digits, wholeUnits, size);
      const minor = digitsOf(parts.minor, minorUnits, (MINOR_SIXTEENTHS * size) >> 4);
      const mark = digitsOf(parts.mark, markUnits, ((MARK_SIXTEENTHS * size) >> 4) - 1);
      const baseline = riseOf(whole);
      const pieces: TextItem[] = [];
      let right = 0;
      let bottom = 0;
      /** Returns where the piece ends. */
      const add = (item: TextItem, x: number, ownBaseline: number): number => {
        item.x = x;
        item.y = ownBaseline - riseOf(item);
        if (item.text) {
          pieces.push(item);
          right = Math.max(right, x + item.width);
          bottom = Math.max(bottom, item.y + item.height);
        }
        return x + item.width;
      };
      const wholeStart = before ? add(before, 0, baseline) + gapBeside(before) : 0;
      const wholeEnd = add(whole, wholeStart, baseline);
      const minorEnd = add(minor, wholeEnd, minor.height);
      const markEnd = add(mark, wholeEnd, baseline);
      // The words go under the minor units if they are low enough, and end where those do.
      let x = tallestAfter <= baseline - minor.height ? Math.max(markEnd, minorEnd - roomAfter) : minorEnd;
      for (const word of after) x = add(word, x + gapBeside(word), baseline);
      const left = box.x + Math.floor(align * (box.width - right));
      const top = box.y + ((box.height - bottom) >> 1);
      for (const piece of pieces) {
        piece.x += left;
        piece.y += top;
      }
      return pieces;
    },
  };
}
