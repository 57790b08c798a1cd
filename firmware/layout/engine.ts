import type { Attachment, PreparedTag } from "../api.js";
import { floor, min } from "../math.js";
import { MISSING } from "../raster/charset.js";
import { cut, inset } from "./boxes.js";
import { addBarcode, addQr } from "./codes.js";
import { BLACK, RED, STRIKE_OVERHANG } from "./display-list.js";
import type { Box, Faces, InkedBox, Item, Page, TextItem } from "./display-list.js";
import { openPrice, WORD_SIZE, type Price } from "./price.js";
import type { Layout, NamedLayout, ParagraphStyle, ProseField, Sheet, TextField, TextStyle } from "./sheet.js";
import { textItem, TOO_LONG, UNDRAWABLE, wrap } from "./text.js";

/** Where text can be scaled, the size when a style gives none. */
const USUAL_SIZE = 20;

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
  let fills: InkedBox[] | undefined;
  let price: Price | undefined;
  let mustShow: string | undefined = tag.notice ? "notice" : "price";

  /** A value on one line. Given the name of its field, it refuses one that cannot be drawn whole. */
  const lineOf = (value: string | Attachment, style: TextStyle, wholeField?: string): TextItem => {
    const size = style.size || USUAL_SIZE;
    if (typeof value != "string")
      return textItem(value[2] as string, faces.openAttached(value[3] as string, value), size);
    const face = style.bold ? faces.nameFace : faces.detailFace;
    const measure = face.measure(value);
    // An amount with a gap in it is a wrong amount.
    if (wholeField && (measure.unrenderableChars || value.includes(MISSING))) throw new Error(wholeField + UNDRAWABLE);
    return textItem(value, face, size, measure);
  };
  const place = (item: TextItem, x: number, y: number): void => {
    item.x = x;
    item.y = y;
    if (fills) {
      for (const fill of fills) {
        if (x >= fill.x && y >= fill.y && x < fill.x + fill.width && y < fill.y + fill.height) {
          item.ink = fill.ink;
          item.isReversed = true;
        }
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
      (fills = fills || []).push(fill);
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
      place(line, box.x + floor(align * (box.width - line.width)), box.y + ((box.height - line.height) >> 1));
    },
    paragraph(field: ProseField, area: Box, style: ParagraphStyle): void {
      const value = tag[field];
      if (!value) return;
      const isWhole = style.whole;
      const maxHeight = min(area.height, style.maxHeight ?? area.height);
      let line = lineOf(value, style, isWhole ? field : undefined);
      let lines: string[] | undefined;
      let face = line.face;
      let size = style.size || USUAL_SIZE;
      if (line.width >= area.width - 1 || line.height > maxHeight) {
        const text = typeof value == "string" ? value : (value[2] as string);
        const breakLines = (mayCut?: boolean): string[] =>
          wrap(text, face, (area.width - 1) / line.scale, floor(maxHeight / line.height), mayCut);
        lines = breakLines();
        if (!lines.length) {
          if (!face.attachment) face = faces.detailFace;
          size = (3 * size) >> 2;
          line = textItem("", face, size);
          lines = breakLines(!isWhole);
        }
        if (!lines.length && isWhole) throw new Error(field + TOO_LONG);
      }
      if (isWhole && field == mustShow) mustShow = undefined;
      // Everything lines up with the name, whose second entry says that it is attached and right to left.
      let align = tag.name[1] === 1 ? 1 : 0;
      if (style.centred) {
        align = 0.5;
        cut(area, "top", (area.height - (lines ? lines.length : 1) * line.height) >> 1);
      }
      for (const text of lines || [""]) {
        if (lines) line = textItem(text, face, size);
        const box = cut(area, "top", line.height);
        sheet.put(line, box, align);
      }
    },
    priceSize(width: number, height: number): number {
      price = openPrice(tag, faces.priceFace, lineOf, place);
      // Later calls go straight to the price, and this function leaves RAM.
      sheet.priceSize = price.fit;
      return price.fit(width, height);
    },
    price(box: Box, ink: number, align: number): void {
      const size = sheet.priceSize(box.width, box.height);
      // Smaller than this, a price no longer stands out from the words beside it.
      if (size < (faces.nameFace.scalable ? (3 * WORD_SIZE) / 2 : faces.nameFace.ascent + 4)) {
        throw new Error("price" + TOO_LONG);
      }
      price!.set(size, box, ink, align);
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
  draw(sheet);
  if (mustShow) throw new Error(`the layout ${name} does not show the ${mustShow}`);
}
