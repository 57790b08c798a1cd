import type { BarsItem, Item, QrItem, TextItem } from "../layout/display-list.js";
import { ATTACHED_DIRECTION, ATTACHED_GLYPHS } from "../tag/attachment.js";
import type { Font } from "./font.js";

// Where each number of an item is.
export const X = 0;
export const Y = 1;
export const WIDTH = 2;
export const HEIGHT = 3;
export const INK = 4;
export const KIND = 5;
/** The cap height of text, or the module of a code, in pixels. */
export const SIZE = 6;
export const NUMBERS_AN_ITEM = 7;
/** From X to WIDTH, and from Y to HEIGHT. */
export const TO_EXTENT = 2;

// Kinds, and flags for text.
export const BARS = 1;
export const QR = 2;
export const STRUCK = 4;
export const REVERSED = 8;

export const MAX_ITEMS = 40;

/** A display list in a quarter of the RAM. */
export interface PackedList {
  numbers: Int16Array;
  contents: string[];
  /** The file of each text's font, and its glyphs if it is attached. */
  fonts: string[];
  glyphs: string[];
}

/** Takes a display list an item at a time, so that it is never all in RAM unpacked. */
export interface OpenList {
  add(item: Item): void;
  /** Puts each attached text in drawing order, which takes more stack than is left inside a layout. */
  orderTexts(): void;
  close(): PackedList;
}

/** Puts one line of an attached text in the order in which it is drawn. */
export function inDrawingOrder(line: string, isRightToLeft: number): string {
  const reverse = (text: string): string => text.split("").reverse().join("");
  // The codes under the ellipsis's are of the characters that run against the text's own direction.
  line = line.replace(/ /g, "").replace(/[!-\x7f\x80-\x84]+/g, reverse);
  return isRightToLeft ? reverse(line) : line;
}

/** The label's own marks may come on top of the limit. */
export function openList(markItems: number): OpenList {
  const mostItems = MAX_ITEMS + markItems;
  const numbers = new Int16Array(NUMBERS_AN_ITEM * mostItems);
  const contents: string[] = [];
  const fonts: string[] = [];
  const glyphs: string[] = [];
  /** Of each attached text. */
  const directions: number[] = [];
  let count = 0;
  return {
    add(anyItem: Item): void {
      if (count == mostItems) throw new Error("a tag can have " + MAX_ITEMS + " items at most");
      const item = anyItem as TextItem & BarsItem & QrItem;
      const font = item.face as Font | undefined;
      let content: string;
      let kind: number;
      let size: number;
      let quiet = 0;
      if (font) {
        content = item.text;
        kind = (item.isStruck ? STRUCK : 0) | (item.isReversed ? REVERSED : 0);
        size = item.scale * font.capHeight + 0.5;
        fonts[count] = font.file;
        if (font.attachment) {
          glyphs[count] = font.attachment[ATTACHED_GLYPHS] as string;
          directions[count] = font.attachment[ATTACHED_DIRECTION] as number;
        }
      } else {
        content = item.runs || item.bits || "";
        kind = item.runs ? BARS : content ? QR : 0;
        size = item.module;
        quiet = item.quietLeft | 0;
      }
      numbers.set(
        [item.x + quiet, item.y, item.width - quiet, item.height, item.ink, kind, size],
        NUMBERS_AN_ITEM * count,
      );
      contents[count++] = content;
    },
    orderTexts(): void {
      for (const index in directions) contents[index] = inDrawingOrder(contents[index], directions[index]);
    },
    close(): PackedList {
      const used = new Int16Array(new Int16Array(numbers.buffer, 0, NUMBERS_AN_ITEM * count));
      return { numbers: used, contents, fonts, glyphs };
    },
  };
}
