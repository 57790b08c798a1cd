import { MISSING } from "../raster/charset.js";
import type { ByRole, Face, TextItem } from "./display-list.js";
import { baselineOf, textItem } from "./text.js";

/** A price in the large face, and the currency before or after it where that face has no such sign. */
export interface PriceParts {
  amount: string;
  before?: TextItem;
  after?: TextItem;
  /** The width that `before` and `after` take, in pixels. */
  wordsWidth: number;
}

/** Throws unless every character can be drawn: a price with a gap in it is a wrong price. */
export function requireWhole(field: string, text: string, face: Face): void {
  if (text.includes(MISSING) || face.measure(text).unrenderableChars) {
    throw new Error(field + " has a character that the label cannot draw there");
  }
}

/** Divides a price between the price face and the name face. */
export function splitPrice(price: string, faces: ByRole<Face>, wordSize: number): PriceParts {
  if (!/\d/.test(price)) throw new Error("price has no digits");
  const parts: PriceParts = { amount: price, wordsWidth: 0 };
  const setWord = (word: string): TextItem | undefined => {
    if (!word) return;
    requireWhole("price", word, faces.nameFace);
    const item = textItem(word, faces.nameFace, wordSize);
    parts.wordsWidth += item.width;
    return item;
  };
  if (faces.priceFace.measure(price).unrenderableChars) {
    let start = 0;
    let end = price.length;
    // A leading point stays large, or "kr .99" would read as 99.
    while (!/^[.,]*\d/.test(price.slice(start))) start++;
    while (!/\d/.test(price[end - 1])) end--;
    parts.amount = price.slice(start, end);
    requireWhole("price", parts.amount, faces.priceFace);
    parts.before = setWord(price.slice(0, start));
    parts.after = setWord(price.slice(end));
  }
  return parts;
}

/** The tallest digits, in pixels, with which a price fits a box. */
export function fitPrice(parts: PriceParts, face: Face, width: number, height: number): number {
  // A pixel is held back for each length that `textItem` rounds up.
  const byWidth = (width - parts.wordsWidth - 1) / face.measure(parts.amount).width;
  return Math.floor(face.capHeight * Math.min(byWidth, (height - 2) / (face.ascent + face.descent)));
}

/** Lines the parts of a price up on one baseline, ending at `right`. */
export function placePrice(parts: PriceParts, amount: TextItem, right: number, baseline: number): TextItem[] {
  const items: TextItem[] = [];
  let x = right - parts.wordsWidth - amount.width;
  for (const item of [parts.before, amount, parts.after]) {
    if (item) {
      item.x = x;
      item.y = baseline - baselineOf(item);
      item.ink = amount.ink;
      x += item.width;
      items.push(item);
    }
  }
  return items;
}
