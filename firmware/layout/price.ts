import type { Attachment, PreparedTag } from "../api.js";
import { ceil, floor, max, min } from "../math.js";
import type { Box, Face, TextItem } from "./display-list.js";
import type { TextStyle } from "./sheet.js";
import { UNDRAWABLE } from "./text.js";

/** A price as it is set: a word, the whole units, the raised minor units, and the mark and words that go under those. */
export interface Price {
  /** The tallest digits, in pixels, with which it fits a box. */
  fit(width: number, height: number): number;
  /** Places it in a box, with digits `size` pixels tall. */
  set(size: number, box: Box, ink: number, align: number): void;
}

/** Stands in a price for the attached sign of its currency. */
export const SIGN_PLACE = "\xa4";
/** Of the words beside a price, where text can be scaled. */
export const WORD_SIZE = 34;
// The heights of the minor units and of the decimal mark, in sixteenths of the whole units'.
const MINOR_SIXTEENTHS = 9;
const MARK_SIXTEENTHS = 7;
/** The gap beside a word is a quarter of its height. A function for that would take seven blocks of RAM. */
const GAP_SHIFT = 2;

/** Divides a price between the price face and bold text, which has the signs that the price face lacks. */
export function openPrice(
  tag: PreparedTag,
  face: Face,
  lineOf: (value: string | Attachment, style: TextStyle, wholeField: string) => TextItem,
  place: (item: TextItem, x: number, y: number) => void,
): Price {
  const capHeight = face.capHeight;
  const ascent = face.ascent;
  const after: TextItem[] = [];
  let before: TextItem | undefined;
  let whole: string;
  let minor = "";
  let mark = "";
  let wholeUnits: number;
  // What the words take, in pixels. A pixel is held back for each length that is rounded up.
  let roomBefore = 2;
  let roomAfter = 0;
  let tallestWord = 0;
  let tallestAfter = 0;
  let wordDescent = 0;
  // The block lets go of what the dividing needs.
  {
    const price = tag.price || "";
    whole = price.replace(/\D+$/, "");
    if (!whole) throw new Error("price has no digits");
    const end = whole.length;
    const decimals = /\d[.,]\d+$/.exec(whole);
    let suffix = price.slice(end);
    let raised = "";
    // A sign that the price face has is raised with the digits before it.
    if (suffix && !face.measure(suffix).unrenderableChars) {
      raised = suffix;
      suffix = "";
    }
    // Three digits after a mark are thousands unless the tag says otherwise.
    if (decimals && end - decimals.index < (tag.decimals == "3" ? 6 : 5)) {
      mark = decimals[0][1];
      minor = decimals[0].slice(2) + raised;
      whole = whole.slice(0, decimals.index + 1);
    } else whole += raised;
    let measure = face.measure(whole);
    if (measure.unrenderableChars || suffix || tag.per) {
      // A leading point stays large, or "kr .99" would read as 99.
      const start = measure.unrenderableChars ? /[.,]*\d/.exec(whole)!.index : 0;
      measure = face.measure((whole = whole.slice(start)));
      if (measure.unrenderableChars) throw new Error("price" + UNDRAWABLE);
      [price.slice(0, start), suffix, tag.per].forEach((text: string | Attachment | undefined, index: number): void => {
        if (index < 2) text = (text as string).replace(/\xa0/g, " ").trim();
        if (!text) return;
        const value = (index < 2 && text == SIGN_PLACE && tag.sign) || text;
        const word = lineOf(value, { size: WORD_SIZE, bold: true }, index < 2 ? "price" : "per");
        const room = word.width + (word.height >> GAP_SHIFT);
        const rise = ceil(word.face.ascent * word.scale);
        tallestWord = max(tallestWord, rise);
        wordDescent = max(wordDescent, word.height - rise);
        if (index) {
          after.push(word);
          roomAfter += room;
          tallestAfter = max(tallestAfter, rise);
        } else {
          before = word;
          roomBefore += room;
        }
      });
    }
    wholeUnits = measure["width"];
  }
  const minorUnits = face.measure(minor)["width"];
  const markUnits = face.measure(mark)["width"];
  // Widths, for digits one pixel tall.
  const withMinor = wholeUnits / capHeight + (MINOR_SIXTEENTHS * minorUnits) / capHeight / 16;
  const withMark = wholeUnits / capHeight + (MARK_SIXTEENTHS * markUnits) / capHeight / 16;
  const extent = ascent + (whole.includes(",") ? face.descent : mark == "," ? face.descent / 2 : capHeight >> 6);

  return {
    fit(width: number, height: number): number {
      width -= roomBefore;
      // Scaled past the face's own size, the corners of the outlines begin to show.
      const tallest = capHeight * min(1, (height - 2) / extent, (height - 1 - wordDescent) / ascent);
      let size = floor(min(tallest, width / withMinor, (width - roomAfter) / withMark));
      // Words that are too tall to go under the minor units go after them.
      if ((MARK_SIXTEENTHS * size) >> 4 <= tallestWord) size = floor(min(tallest, (width - roomAfter) / withMinor));
      return size < tallestWord ? 0 : size;
    },
    set(size: number, box: Box, ink: number, align: number): void {
      const pieces: TextItem[] = [];
      let x = 0;
      let right = 0;
      let bottom = 0;
      const add = (item: TextItem, baseline: number): void => {
        item.x = x;
        item.y = baseline - ceil(item.face.ascent * item.scale);
        item.ink = ink;
        x += item.width;
        if (item.text) {
          pieces.push(item);
          right = max(right, x);
          bottom = max(bottom, item.y + item.height);
        }
      };
      const setDigits = (text: string, units: number, height: number): TextItem => {
        const scale = height / capHeight;
        // Only a comma reaches far below the baseline, and without one the price can be that much taller.
        const drop = text.includes(",") ? ceil(face.descent * scale) : text.includes(".") ? 1 + (height >> 6) : 0;
        return { width: ceil(units * scale), height: ceil(ascent * scale) + drop, text, face, scale } as TextItem;
      };
      const baseline = ceil(ascent * (size / capHeight));
      if (before) {
        add(before, baseline);
        x += before.height >> GAP_SHIFT;
      }
      add(setDigits(whole, wholeUnits, size), baseline);
      const wholeEnd = x;
      const raised = setDigits(minor, minorUnits, (MINOR_SIXTEENTHS * size) >> 4);
      add(raised, raised.height);
      const minorEnd = x;
      x = wholeEnd;
      add(setDigits(mark, markUnits, ((MARK_SIXTEENTHS * size) >> 4) - 1), baseline);
      if (after[0]) {
        // The words go under the minor units if they are low enough, and end where those do.
        x = tallestAfter <= baseline - raised.height ? max(x, minorEnd - roomAfter) : minorEnd;
        for (const word of after) {
          x += word.height >> GAP_SHIFT;
          add(word, baseline);
        }
      }
      const left = box.x + floor(align * (box.width - right));
      const top = box.y + ((box.height - bottom) >> 1);
      for (const piece of pieces) place(piece, left + piece.x, top + piece.y);
    },
  };
}
