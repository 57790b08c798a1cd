import type { Attachment } from "../api.js";
import type { Measure } from "../types/natives.js";

export const NO_INK = 0;
export const BLACK = 1;
export const RED = 2;

/** The glass, the way up it is read. */
export interface Page {
  width: number;
  height: number;
  hasRed: boolean;
}

/** A font's metrics, in its own units. A bitmap font's unit is the pixel. */
export interface Face {
  /** 1 for outlines, and 0 for bitmaps. */
  scalable: number;
  capHeight: number;
  ascent: number;
  descent: number;
  measure(text: string): Measure;
  /** The text that it came with, if it is not the label's own. Its spaces have no width, and only mark where a line may break. */
  attachment?: Attachment;
}

/** One thing for each of an image's four fonts. */
export interface ByRole<T> {
  priceFace: T;
  nameFace: T;
  detailFace: T;
  barcodeFace: T;
}

export interface Faces extends ByRole<Face> {
  openAttached(metrics: string, attachment: Attachment): Face;
}

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Alone, it is a filled rectangle. No item puts ink outside its box. */
export interface InkedBox extends Box {
  ink: number;
}

export interface TextItem extends InkedBox {
  text: string;
  face: Face;
  /** Pixels to a font unit. */
  scale: number;
  /** White, on a rectangle of its ink that comes earlier in the list. */
  isReversed?: boolean;
  isStruck?: boolean;
}

/** How far a line through text reaches past each end of it. The box includes that. */
export const STRIKE_OVERHANG = 4;

export const BAR_MARK = 4;

/** A barcode. Its box includes the quiet zones. */
export interface BarsItem extends InkedBox {
  /** A digit for each bar and space in turn: its width of up to four modules, and for a bar `BAR_MARK` more. */
  runs: string;
  /** Pixels to a module. */
  module: number;
  /** In pixels. */
  quietLeft: number;
}

export const QR_QUIET_MODULES = 4;

/** A QR code. Its box includes the quiet zone. */
export interface QrItem extends InkedBox {
  /** A bit for each module, column after column, after one blank column. */
  bits: string;
  module: number;
}

export type Item = InkedBox | TextItem | BarsItem | QrItem;
