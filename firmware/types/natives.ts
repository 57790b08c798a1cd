// Espruino's native drawing and string calls. These are passed in rather than reached as globals, so that the host
// can run the same layout and raster code. The minifier keeps every name declared here.

/** `[a, b, c, d, e, f]` takes (x, y) to (ax + cy + e, bx + dy + f). */
export type Matrix = readonly number[];

export interface Measure {
  /** Read it in quotes, or the minifier shortens the name as it does for a box. */
  width: number;
  unrenderableChars: boolean;
}

/** A 1-bit image. Its ones are drawn in the colour and its zeros in the background. */
export interface Bitmap {
  width: number;
  height: number;
  buffer: Uint8Array;
}

/** A `Graphics` instance. */
export interface Canvas {
  readonly buffer: ArrayBuffer;
  clear(): Canvas;
  drawImage(image: Bitmap, x: number, y: number): Canvas;
  drawString(text: string, x: number, y: number): Canvas;
  fillPoly(vertices: ArrayLike<number>): Canvas;
  fillRect(left: number, top: number, right: number, bottom: number): Canvas;
  setBgColor(colour: number): Canvas;
  setColor(colour: number): Canvas;
  /** `Name:2x3` calls `setFontName`, and then scales the font by up to 63 each way. */
  setFont(name: string): Canvas;
  setFontB?: unknown;
  /** The second byte of `height` is a scale. */
  setFontCustom(columns: string, firstCode: number, widths: string | number, height: number): Canvas;
  setRotation(quarterTurns: number): Canvas;
  stringMetrics(text: string): Measure;
  /** It uses nothing of the canvas. */
  transformVertices(this: void, vertices: ArrayLike<number>, matrix: Matrix): number[];
}

/** The `Graphics` global. */
export interface GraphicsFactory {
  createArrayBuffer(width: number, height: number, bitsPerPixel: 1 | 8, options: { msb: true }): Canvas;
}

/** The `E` global. */
export interface Utilities {
  decodeUTF8(bytes: string, lookup: undefined, replace: (codePoint: number) => string): string;
  toArrayBuffer(bytes: string): ArrayBuffer;
}
