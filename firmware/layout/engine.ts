import type { Attachment, PreparedTag } from "../api.js";
import { MISSING } from "../raster/charset.js";
import { ATTACHED_DIRECTION, ATTACHED_METRICS, ATTACHED_TEXT } from "../tag/attachment.js";
import { cut, inset } from "./boxes.js";
import { addBarcode, addQr } from "./codes.js";
import { BLACK, RED, STRIKE_OVERHANG } from "./display-list.js";
import type { Box, Faces, InkedBox, Item, Page, TextItem } from "./display-list.js";
import { openPrice, WORD_SIZE, type Price } from "./price.js";
import type { Layout, NamedLayout, ParagraphStyle, ProseField, Sheet, TextField, TextStyle } from "./sheet.js";
import { textItem, TOO_LONG, UNDRAWABLE, wrap } from "./text.js";

/** Where text can be scaled, the size when a style gives none. */
const USUAL_SIZE = 20;

/** Runs the tag's layout, and hands each item to `add`. Throws unless the price, or the notice, can be shown whole. */
export function layOut(
  tag: PreparedTag,
  page: Page,
  faces: Faces,
  layouts: NamedLayout[],
  add: (item: Item) => void,
): void {
  const fills: InkedBox[] = [];
  let price: Price | undefined;
  let mustShow: string | undefined = tag.notice ? "notice" : "price";

  /** A value on one line. Given the name of its field, it refuses one that cannot be drawn whole. */
  const lineOf = (value: string | Attachment, style: TextStyle, wholeField?: string): TextItem => {
    const size = style.size || USUAL_SIZE;
    if (typeof value != "string") {
      const attached = faces.openAttached(value[ATTACHED_METRICS] as string, value);
      return textItem(value[ATTACHED_TEXT] as string, attached, size);
    }
    const face = style.bold ? faces.nameFace : faces.detailFace;
    const measure = face.measure(value);
    // An amount with a gap in it is a wrong amount.
    if (wholeField && (measure.unrenderableChars || value.includes(MISSING))) throw new Error(wholeField + UNDRAWABLE);
    return textItem(value, face, size, measure);
  };
  /** Text on a fill is white. */
  const addText = (item: TextItem): void => {
    for (const fill of fills) {
      if (item.x >= fill.x && item.y >= fill.y && item.x < fill.x + fill.width && item.y < fill.y + fill.height) {
        item.ink = fill.ink;
        item.isReversed = true;
      }
    }
    add(item);
  };

  const sheet: Sheet = {
    tag,
    width: page.width,
    height: page.height,
    hasRed: page.hasRed,
    black: BLACK,
    accent: page.hasRed ? RED : BLACK,
    page: (x: number, y: number): Box => ({ x, y, width: page.width - 2 * x, height: page.height - 2 * y }),
    cut,
    inset,
    fill(box: Box, ink: number): void {
      const fill = { x: box.x, y: box.y, width: box.width, height: box.height, ink };
      fills.push(fill);
      add(fill);
    },
    line(field: TextField, style: TextStyle): TextItem | undefined {
      const line = tag[field] ? lineOf(tag[field], style, field) : undefined;
      // Unstruck, an old price could be taken for the price.
      if (field == "wasPrice" && line) {
        line.isStruck = true;
        line.width += 2 * STRIKE_OVERHANG;
      }
      return line;
    },
    caption: (text: string, style: TextStyle): TextItem => lineOf(text, style, "a caption"),
    put(line: TextItem, box: Box, align: number): void {
      if (line.width > box.width || line.height > box.height) throw new Error("a line" + TOO_LONG);
      line.x = box.x + Math.floor(align * (box.width - line.width));
      line.y = box.y + ((box.height - line.height) >> 1);
      addText(line);
    },
    paragraph(field: ProseField, area: Box, style: ParagraphStyle): void {
      const value = tag[field];
      if (!value) return;
      const isWhole = style.whole;
      const maxHeight = Math.min(area.height, style.maxHeight ?? area.height);
      // A pixel is held back for rounding.
      const room = area.width - 1;
      let line = lineOf(value, style, isWhole ? field : undefined);
      let face = line.face;
      let size = style.size || USUAL_SIZE;
      const text = line.text;
      const fitsOneLine = line.width < room && line.height <= maxHeight;
      let lines = fitsOneLine ? [text] : wrap(text, face, room / line.scale, Math.floor(maxHeight / line.height));
      if (!lines.length) {
        if (!face.attachment) face = faces.detailFace;
        size = (3 * size) >> 2;
        line = textItem("", face, size);
        lines = wrap(text, face, room / line.scale, Math.floor(maxHeight / line.height), !isWhole);
      }
      if (!lines.length && isWhole) throw new Error(field + TOO_LONG);
      if (isWhole && field == mustShow) mustShow = undefined;
      // Everything lines up with the name, which only an attachment can make right to left.
      let align = tag.name[ATTACHED_DIRECTION] === 1 ? 1 : 0;
      if (style.centred) {
        align = 0.5;
        cut(area, "top", (area.height - lines.length * line.height) >> 1);
      }
      for (const part of lines) {
        if (!fitsOneLine) line = textItem(part, face, size);
        const box = cut(area, "top", line.height);
        sheet.put(line, box, align);
      }
    },
    priceSize(width: number, height: number): number {
      price = price || openPrice(tag, faces.priceFace, lineOf);
      return price.fit(width, height);
    },
    price(box: Box, ink: number, align: number): void {
      const size = sheet.priceSize(box.width, box.height);
      // Smaller than this, a price no longer stands out from the words beside it.
      if (size < (faces.nameFace.scalable ? (3 * WORD_SIZE) / 2 : faces.nameFace.ascent + 4)) {
        throw new Error("price" + TOO_LONG);
      }
      const pieces = price!.set(size, box, align);
      for (const piece of pieces) {
        piece.ink = ink;
        addText(piece);
      }
      if (mustShow == "price") mustShow = undefined;
    },
    barcode: (area: Box, barHeight: number, mostModule: number): Box =>
      tag.barcode ? addBarcode(add, tag.barcode, faces, area, barHeight, mostModule) : cut(area, "bottom", 0),
    qr: (area: Box, size: number): Box | undefined => (tag.qr ? addQr(add, tag.qr, area, size) : undefined),
  };

  const name = tag.layout || "standard";
  let draw: Layout | undefined;
  for (const layout of layouts) if (layout[0] == name) draw = layout[1];
  if (!draw) {
    const names = layouts.map((layout: NamedLayout): string => layout[0]);
    throw new Error(`there is no layout ${name}: use ${names.join(", ")}`);
  }
  // Here there is the stack for it. Beside a notice it is seldom wanted.
  if (!tag.notice) price = openPrice(tag, faces.priceFace, lineOf);
  draw(sheet);
  if (mustShow) throw new Error(`the layout ${name} does not show the ${mustShow}`);
}
