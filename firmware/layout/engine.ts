import type { Attachment, PreparedTag } from "../api.js";
import { floor, max, min } from "../math.js";
import { MISSING } from "../raster/charset.js";
import { copyOf, cut, inset } from "./boxes.js";
import { addBarcode, addQr } from "./codes.js";
import { BLACK, RED, STRIKE_OVERHANG } from "./display-list.js";
import type { Box, Face, Faces, InkedBox, Item, Page, TextItem } from "./display-list.js";
import { fitPrice, setPrice, splitPrice, type PriceParts } from "./price.js";
import type { NamedLayout, ParagraphStyle, ProseField, Sheet, TextField, TextStyle } from "./sheet.js";
import { textItem, TOO_LONG, UNDRAWABLE, wrap } from "./text.js";

/** Stands in a price for the attached sign of its currency. */
export const SIGN_PLACE = "\xa4";
/** Where text can be scaled: the size when a style gives none, and that of the words beside a price. */
const USUAL_SIZE = 20;
const WORD_SIZE = 34;

/**
 * Runs the tag's layout, and hands each item to `add`. Throws unless the price, or the notice, can be shown whole.
 * @standsAlone
 */
export function layOut(
  tag: PreparedTag,
  page: Page,
  faces: Faces,
  layouts: NamedLayout[],
  add: (item: Item) => void,
): void {
  const fills: InkedBox[] = [];
  let parts: PriceParts | undefined;
  let mustShow: string | undefined = tag.notice ? "notice" : "price";

  const textOf = (value: string | Attachment): string => (typeof value == "string" ? value : (value[2] as string));
  const faceOf = (value: string | Attachment, bold?: boolean): Face =>
    typeof value != "string" ? faces.openAttached(value[3] as string, value) : bold ? faces.nameFace : faces.detailFace;
  // An amount with a gap in it is a wrong amount.
  const requireWhole = (field: string, value: string | Attachment): void => {
    if (typeof value == "string" && (value.includes(MISSING) || faces.nameFace.measure(value).unrenderableChars)) {
      throw new Error(field + UNDRAWABLE);
    }
  };
  const lineOf = (field: string, value: string | Attachment, style: TextStyle): TextItem => {
    requireWhole(field, value);
    const line = textItem(textOf(value), faceOf(value, style.bold), style.size || USUAL_SIZE);
    // Unstruck, an old price could be taken for the price.
    if (field == "wasPrice") {
      line.isStruck = true;
      line.width += 2 * STRIKE_OVERHANG;
    }
    return line;
  };
  const place = (item: TextItem, x: number, y: number): void => {
    item.x = x;
    item.y = y;
    for (const fill of fills) {
      if (x >= fill.x && y >= fill.y && x < fill.x + fill.width && y < fill.y + fill.height) {
        item.ink = fill.ink;
        item.isReversed = true;
      }
    }
    add(item);
  };
  const priceParts = (): PriceParts => {
    const style = { size: WORD_SIZE, bold: true };
    const setWord = (word: string): TextItem => lineOf("price", (word == SIGN_PLACE && tag.sign) || word, style);
    if (!parts) {
      parts = splitPrice(tag.price || "", tag.decimals == "3", faces.priceFace, setWord);
      if (tag.per) parts.after.push(lineOf("per", tag.per, style));
    }
    return parts;
  };

  const sheet: Sheet = {
    tag,
    width: page.width,
    height: page.height,
    hasRed: page.hasRed,
    black: BLACK,
    accent: page.hasRed ? RED : BLACK,
    page: (across: number, down: number): Box =>
      inset({ x: 0, y: 0, width: page.width, height: page.height }, across, down),
    cut,
    inset,
    fill(box: Box, ink: number): void {
      const fill = copyOf(box) as InkedBox;
      fill.ink = ink;
      fills.push(fill);
      add(fill);
    },
    line: (field: TextField, style: TextStyle): TextItem | undefined =>
      tag[field] ? lineOf(field, tag[field], style) : undefined,
    caption: (text: string, style: TextStyle): TextItem => lineOf("a caption", text, style),
    put(line: TextItem, box: Box, align: number): void {
      if (line.width > box.width || line.height > box.height) throw new Error("a line" + TOO_LONG);
      place(line, box.x + floor(align * (box.width - line.width)), box.y + ((box.height - line.height) >> 1));
    },
    paragraph(field: ProseField, area: Box, style: ParagraphStyle): void {
      const value = tag[field];
      if (!value) return;
      if (style.whole) requireWhole(field, value);
      const maxHeight = min(area.height, style.maxHeight ?? area.height);
      let face = faceOf(value, style.bold);
      let size = style.size || USUAL_SIZE;
      let blank = textItem("", face, size);
      const breakLines = (mayCut?: boolean): string[] =>
        wrap(textOf(value), face, (area.width - 1) / blank.scale, floor(maxHeight / blank.height), mayCut);
      let lines = breakLines();
      if (!lines.length) {
        if (!face.attachment) face = faces.detailFace;
        size = (3 * size) >> 2;
        blank = textItem("", face, size);
        lines = breakLines(!style.whole);
      }
      if (!lines.length && style.whole) throw new Error(field + TOO_LONG);
      if (style.whole && field == mustShow) mustShow = undefined;
      if (style.centred) cut(area, "top", (area.height - lines.length * blank.height) >> 1);
      // Everything lines up with the name, whose second entry says that it is attached and right to left.
      const align = style.centred ? 0.5 : tag.name[1] === 1 ? 1 : 0;
      for (const line of lines) sheet.put(textItem(line, face, size), cut(area, "top", blank.height), align);
    },
    priceSize: (width: number, height: number): number => fitPrice(priceParts(), width, height),
    price(box: Box, ink: number, align: number): void {
      const size = sheet.priceSize(box.width, box.height);
      // Smaller than this, a price no longer stands out from the words beside it.
      if (size < (faces.nameFace.scalable ? (3 * WORD_SIZE) / 2 : faces.nameFace.ascent + 4)) {
        throw new Error("price" + TOO_LONG);
      }
      const pieces = setPrice(priceParts(), size);
      let width = 0;
      let height = 0;
      for (const piece of pieces) {
        width = max(width, piece.x + piece.width);
        height = max(height, piece.y + piece.height);
      }
      const left = box.x + floor(align * (box.width - width));
      const top = box.y + ((box.height - height) >> 1);
      for (const piece of pieces) {
        piece.ink = ink;
        place(piece, left + piece.x, top + piece.y);
      }
      if (mustShow == "price") mustShow = undefined;
    },
    barcode: (area: Box, barHeight: number, mostModule: number): Box =>
      tag.barcode ? addBarcode(add, tag.barcode, faces, area, barHeight, mostModule) : cut(area, "bottom", 0),
    qr: (area: Box, size: number): Box | undefined => (tag.qr ? addQr(add, tag.qr, area, size) : undefined),
  };

  const name = tag.layout || "standard";
  const names = layouts.map((layout: NamedLayout): string => layout[0]);
  const layout = layouts[names.indexOf(name)];
  if (!layout) throw new Error(`there is no layout ${name}: use ${names.join(", ")}`);
  layout[1](sheet);
  if (mustShow) throw new Error(`the layout ${name} does not show the ${mustShow}`);
}
