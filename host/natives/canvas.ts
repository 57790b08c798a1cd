import type { Bitmap, Canvas, GraphicsFactory, Matrix, Measure } from "../../firmware/types/natives.js";
import { fillRow, type Vertex } from "./polygon-fill.js";

const MAX_POLYGON_POINTS = 64;
const MAX_FONT_SCALE = 63;

/** The calls of Espruino's `Graphics` that the firmware uses, with the same pixels, quirks included. */
class NodeCanvas implements Canvas {
  readonly buffer: ArrayBuffer;
  private readonly bytes: Uint8Array;
  private colour = 1;
  private background = 0;
  private quarterTurns = 0;
  private font = { columns: "", firstCode: 0, widths: "", height: 0, across: 1, down: 1 };

  constructor(
    private readonly width: number,
    private readonly height: number,
    private readonly bitsPerPixel: 1 | 8,
  ) {
    this.buffer = new ArrayBuffer(Math.ceil((width * height * bitsPerPixel) / 8));
    this.bytes = new Uint8Array(this.buffer);
  }

  setColor(colour: number): this {
    this.colour = colour;
    return this;
  }

  setBgColor(colour: number): this {
    this.background = colour;
    return this;
  }

  setRotation(quarterTurns: number): this {
    this.quarterTurns = quarterTurns;
    return this;
  }

  setFontCustom(columns: string, firstCode: number, widths: string | number, height: number): this {
    const each = typeof widths === "string" ? widths : String.fromCharCode(widths).repeat(256);
    const scale = height >> 8 || 1;
    this.font = { columns, firstCode, widths: each, height: height & 0xff, across: scale, down: scale };
    return this;
  }

  setFont(name: string): this {
    const [, family, ...scales] = /^(\w+):(\d+)x(\d+)$/.exec(name) ?? [];
    if (!(`setFont${family}` in this)) throw new Error(`Unknown font ${name}`);
    [this.font.across, this.font.down] = scales.map((scale) => Math.min(MAX_FONT_SCALE, Number(scale)));
    return this;
  }

  clear(): this {
    this.bytes.fill(this.bitsPerPixel === 1 ? 0xff * this.background : this.background);
    return this;
  }

  fillRect(left: number, top: number, right: number, bottom: number): this {
    const [x1, y1] = this.toBuffer(Math.trunc(left), Math.trunc(top), 1);
    const [x2, y2] = this.toBuffer(Math.trunc(right), Math.trunc(bottom), 1);
    for (let y = Math.min(y1, y2); y <= Math.max(y1, y2); y++) this.fillRun(y, Math.min(x1, x2), Math.max(x1, x2));
    return this;
  }

  drawImage({ width, height, buffer }: Bitmap, x: number, y: number): this {
    for (let bit = 0; bit < width * height; bit++) {
      const [column, row] = this.toBuffer(x + (bit % width), y + Math.floor(bit / width), 1);
      this.fillRun(row, column, column, buffer[bit >> 3] & (0x80 >> (bit & 7)) ? this.colour : this.background);
    }
    return this;
  }

  transformVertices(vertices: ArrayLike<number>, [a, b, c, d, e, f]: Matrix): number[] {
    return pairs(vertices).flatMap(([x, y]) => [a * x + c * y + e, b * x + d * y + f]);
  }

  fillPoly(coordinates: ArrayLike<number>): this {
    if (coordinates.length > 2 * MAX_POLYGON_POINTS) throw new Error(`fillPoly takes ${MAX_POLYGON_POINTS} points`);
    const sixteenths = (value: number): number => Math.trunc(value * 16 + 0.5);
    const vertices = pairs(coordinates).map(([x, y]) => this.toBuffer(sixteenths(x), sixteenths(y), 16));
    const rows = vertices.map(([, y]) => y >> 4);
    const lastRow = Math.min(this.height - 1, Math.max(...rows));
    for (let row = Math.max(0, Math.min(...rows)); row <= lastRow; row++) {
      fillRow(vertices, row, (left, right) => this.fillRun(row, left, right));
    }
    return this;
  }

  stringMetrics(text: string): Measure {
    const widths = this.glyphsOf(text).map((glyph) => this.widthOf(glyph));
    return { width: widths.reduce((sum, width) => sum + width, 0), unrenderableChars: widths.includes(0) };
  }

  drawString(text: string, x: number, y: number): this {
    const { columns, height, across, down } = this.font;
    const lastColumn = (this.quarterTurns % 2 ? this.height : this.width) - 1;
    for (const glyph of this.glyphsOf(text)) {
      // Espruino skips a glyph that starts in the last column.
      if (x >= lastColumn) break;
      let firstBit = 0;
      for (let earlier = 0; earlier < glyph; earlier++) firstBit += this.widthOf(earlier) * height;
      for (let bit = 0; bit < this.widthOf(glyph) * height; bit++) {
        if (!(columns.charCodeAt((firstBit + bit) >> 3) & (0x80 >> ((firstBit + bit) & 7)))) continue;
        const [left, top] = [x + across * Math.floor(bit / height), y + down * (bit % height)];
        this.fillRect(left, top, left + across - 1, top + down - 1);
      }
      x += across * this.widthOf(glyph);
    }
    return this;
  }

  private glyphsOf(text: string): number[] {
    if (text.includes("\0") || text.includes("\n")) throw new Error("Espruino would take this text for commands");
    return Array.from(text, (character) => character.charCodeAt(0) - this.font.firstCode);
  }

  private widthOf(glyph: number): number {
    return this.font.widths.charCodeAt(glyph) || 0;
  }

  private toBuffer(x: number, y: number, unitsPerPixel: number): Vertex {
    const right = (this.width - 1) * unitsPerPixel;
    const bottom = (this.height - 1) * unitsPerPixel;
    if (this.quarterTurns === 1) return [right - y, x];
    if (this.quarterTurns === 2) return [right - x, bottom - y];
    return this.quarterTurns === 3 ? [y, bottom - x] : [x, y];
  }

  private fillRun(row: number, left: number, right: number, colour: number = this.colour): void {
    if (row < 0 || row >= this.height) return;
    for (let x = Math.max(0, left); x <= Math.min(this.width - 1, right); x++) {
      const pixel = row * this.width + x;
      if (this.bitsPerPixel === 8) this.bytes[pixel] = colour;
      else if (colour) this.bytes[pixel >> 3] |= 0x80 >> (pixel & 7);
      else this.bytes[pixel >> 3] &= ~(0x80 >> (pixel & 7));
    }
  }
}

function pairs(values: ArrayLike<number>): Vertex[] {
  return Array.from({ length: values.length >> 1 }, (_, index) => [values[2 * index], values[2 * index + 1]]);
}

/** Espruino's `Graphics`, for Node. */
export const graphics: GraphicsFactory = {
  createArrayBuffer: (width: number, height: number, bitsPerPixel: 1 | 8): Canvas =>
    new NodeCanvas(width, height, bitsPerPixel),
};
