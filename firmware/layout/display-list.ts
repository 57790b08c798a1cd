import type { Measure } from "../types/natives.js";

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
  scalable: boolean;
  capHeight: number;
  ascent: number;
  descent: number;
  measure(text: string): Measure;
}

/** One thing for each of an image's four fonts. */
export interface ByRole<T> {
  priceFace: T;
  nameFace: T;
  detailFace: T;
  barcodeFace: T;
}

/** An item puts no ink outside its box. */
export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
  ink: number;
}

export interface TextItem extends Box {
  text: string;
  face: Face;
  /** Pixels to a font unit. */
  scale: number;
}

/** A barcode. Its box includes the quiet zones. */
export interface BarsItem extends Box {
  /** A digit for the width of each bar and space in turn, in modules. */
  runs: string;
  /** Pixels to a module. */
  module: number;
  quietLeft: number;
}

export type Item = TextItem | BarsItem;
