// What a layout works with. docs/tags.md has an example.
import type { PreparedTag } from "../api.js";
import type { Box, Page, TextItem } from "./display-list.js";

export type Side = "top" | "bottom" | "left" | "right";
export type ProseField = "name" | "brand" | "description" | "deal" | "notice";
export type TextField = ProseField | "unitPrice" | "wasPrice" | "saving";

export interface TextStyle {
  /** The height of capitals. The small panels have one size for bold text and one for plain, and take no notice. */
  size?: number;
  bold?: boolean;
}

export interface ParagraphStyle extends TextStyle {
  /** Less than the area's height, to leave room for what follows. */
  maxHeight?: number;
  /** In the middle of the area, both ways. */
  centred?: boolean;
  /** Refuse the tag rather than end in an ellipsis. */
  whole?: boolean;
}

/** Each call that draws takes its room out of an area, so that what is drawn in the rest cannot overlap it. */
export interface Sheet extends Page {
  /** To ask whether it has a field. */
  tag: PreparedTag;
  black: number;
  /** Red where there is red, and black where not. */
  accent: number;
  /** The page, less a margin at the sides and at the top and bottom. */
  page(across: number, down: number): Box;
  /** Takes a strip off an area, and returns it. Throws if there is no room. */
  cut(area: Box, side: Side, size: number): Box;
  /** Shrinks an area from all sides. */
  inset(area: Box, across: number, down: number): Box;
  /** Fills a box with ink. Text that is put in it afterwards is white. */
  fill(box: Box, ink: number): void;
  /** A field on one line, whole, and not yet placed; or nothing, if the tag lacks it. */
  line(field: TextField, style: TextStyle): TextItem | undefined;
  /** The same for a fixed word of the layout's own, in ASCII. */
  caption(text: string, style: TextStyle): TextItem;
  /** Places a line halfway down a box: at its left for 0, in its middle for 0.5, at its right for 1. */
  put(line: TextItem, box: Box, align: number): void;
  /** Sets a field at the top of an area. It wraps, then shrinks, then ends in an ellipsis. */
  paragraph(field: ProseField, area: Box, style: ParagraphStyle): void;
  /** The height of the digits with which the price would fit such a box. */
  priceSize(width: number, height: number): number;
  /** Sets the price, with its unit if it is sold by weight, as large as a box allows. */
  price(box: Box, ink: number, align: number): void;
  /** Sets the barcode and its text at the foot of an area, and returns the room that is left beside them. */
  barcode(area: Box, barHeight: number, mostModule: number): Box;
  /** Sets the QR code in the top right of an area, if it fits `size` pixels, and returns its box. */
  qr(area: Box, size: number): Box | undefined;
}

export type Layout = (sheet: Sheet) => void;
export type NamedLayout = [name: string, draw: Layout];
