import { floor, max, min } from "../math.js";
import type { Face, TextItem } from "./display-list.js";
import { baselineOf, textItem, UNDRAWABLE, widthOf } from "./text.js";

/** A price as it is set: a word, the whole units, the raised minor units, and the mark and words that go under those. */
export interface PriceParts {
  /** One word, or none. */
  before: TextItem[];
  whole: string;
  mark: string;
  minor: string;
  after: TextItem[];
  face: Face;
}

// The heights of the minor units and of the decimal mark, in sixteenths of the whole units'.
const MINOR_SIXTEENTHS = 9;
const MARK_SIXTEENTHS = 7;
/** The gap beside a word is a quarter of its height. A function for that would take seven blocks of RAM. */
const GAP_SHIFT = 2;

/** Divides a price between the price face and `setWord`, which has the signs that the price face lacks. */
export function splitPrice(
  price: string,
  hasThreeDecimals: boolean,
  face: Face,
  setWord: (word: string) => TextItem,
): PriceParts {
  // A leading point stays large, or "kr .99" would read as 99.
  const digits = /[.,]*\d/.exec(price);
  if (!digits) throw new Error("price has no digits");
  const start = face.measure(price.slice(0, digits.index)).unrenderableChars ? digits.index : 0;
  const toLastDigit = price.replace(/\D+$/, "");
  const decimals = /\d[.,]\d+$/.exec(toLastDigit);
  let end = toLastDigit.length;
  // Three digits after a mark are thousands unless the tag says otherwise.
  const mark = decimals && end - decimals.index < (hasThreeDecimals ? 6 : 5) ? decimals.index + 1 : end;
  const hasMinor = mark < end;
  // A sign that the price face has is raised with the digits before it.
  if (!face.measure(price.slice(end)).unrenderableChars) end = price.length;
  const whole = price.slice(start, hasMinor ? mark : end);
  if (face.measure(whole).unrenderableChars) throw new Error("price" + UNDRAWABLE);
  const setWords = (text: string): TextItem[] => {
    text = text.replace(/\xa0/g, " ").trim();
    return text ? [setWord(text)] : [];
  };
  const minor = hasMinor ? price.slice(mark + 1, end) : "";
  return {
    before: setWords(price.slice(0, start)),
    whole,
    mark: minor && price[mark],
    minor,
    after: setWords(price.slice(end)),
    face,
  };
}

/** Sets a price from the origin, with digits `size` pixels tall. */
export function setPrice(parts: PriceParts, size: number): TextItem[] {
  const items: TextItem[] = [];
  let x = 0;
  const add = (item: TextItem, baseline: number): void => {
    item.x = x;
    item.y = baseline - baselineOf(item);
    x += item.width;
    if (item.text) items.push(item);
  };
  const setDigits = (text: string, height: number): TextItem => {
    const item = textItem(text, parts.face, height);
    // Only a comma reaches far below the baseline, and without one the price can be that much taller.
    if (!text.includes(",")) item.height = baselineOf(item) + (text.includes(".") ? 1 + (height >> 6) : 0);
    return item;
  };
  const whole = setDigits(parts.whole, size);
  const baseline = baselineOf(whole);
  for (const word of parts.before) {
    add(word, baseline);
    x += word.height >> GAP_SHIFT;
  }
  add(whole, baseline);
  const wholeEnd = x;
  const minor = setDigits(parts.minor, (MINOR_SIXTEENTHS * size) >> 4);
  add(minor, minor.height);
  const minorEnd = x;
  x = wholeEnd;
  add(setDigits(parts.mark, ((MARK_SIXTEENTHS * size) >> 4) - 1), baseline);
  // The words go under the minor units if they are low enough, and end where those do.
  let isUnder = true;
  let start = minorEnd;
  for (const word of parts.after) {
    isUnder = isUnder && baselineOf(word) <= baseline - minor.height;
    start -= (word.height >> GAP_SHIFT) + word.width;
  }
  x = isUnder ? max(x, start) : minorEnd;
  for (const word of parts.after) {
    x += word.height >> GAP_SHIFT;
    add(word, baseline);
  }
  return items;
}

/** The tallest digits, in pixels, with which a price fits a box. */
export function fitPrice(parts: PriceParts, width: number, height: number): number {
  const face = parts.face;
  const unitsOf = (text: string, sixteenths: number): number =>
    (sixteenths * widthOf(text, face)) / face.capHeight / 16;
  let wordsAfter = 0;
  let tallestWord = 0;
  let descent = 0;
  // A pixel is held back for each length that `textItem` rounds up.
  width -= 2;
  for (const word of parts.before.concat(parts.after)) {
    const room = word.width + (word.height >> GAP_SHIFT);
    if (word === parts.before[0]) width -= room;
    else wordsAfter += room;
    tallestWord = max(tallestWord, baselineOf(word));
    descent = max(descent, word.height - baselineOf(word));
  }
  const tail = parts.whole.includes(",") ? face.descent : parts.mark == "," ? face.descent / 2 : face.capHeight >> 6;
  const byHeight = face.capHeight * min((height - 2) / (face.ascent + tail), (height - 1 - descent) / face.ascent);
  // Scaled past the face's own size, the corners of the outlines begin to show.
  const tallest = min(face.capHeight, byHeight);
  const whole = unitsOf(parts.whole, 16);
  const withMinor = whole + unitsOf(parts.minor, MINOR_SIXTEENTHS);
  const withMark = whole + unitsOf(parts.mark, MARK_SIXTEENTHS);
  const stacked = floor(min(tallest, min(width / withMinor, (width - wordsAfter) / withMark)));
  const inLine = floor(min(tallest, (width - wordsAfter) / withMinor));
  const size = (MARK_SIXTEENTHS * stacked) >> 4 > tallestWord ? stacked : inLine;
  return size < tallestWord ? 0 : size;
}
