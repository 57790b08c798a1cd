// A model of the interpreter's work, in an nRF52's clock cycles. A test holds it to what the emulated chip counts.
import { parse, type Node, type Token } from "acorn";
import MagicString from "magic-string";
import type { Canvas, GraphicsFactory } from "../../../firmware/types/natives.js";
import { childrenOf, isLoop } from "../../build/syntax-tree.js";

/** Espruino reads its source as it runs. It also reads through a function each time that it declares it. */
export const CYCLES = {
  tokenRun: 720,
  tokenPassed: 600,
  polygonPoint: 20_000,
  glyph: 62_000,
  pixel: 7,
  clearedByte: 13,
  imagePixel: 80,
  checksumByte: 170,
  hashByte: 85,
};
/** Of garbage. */
export const COLLECTION_CYCLES = 400_000;
/** What a timer or an event costs beside its code, most of it in passes of the idle loop. */
export const EVENT_CYCLES = 100_000;

const FUNCTION = /Function(Declaration|Expression)$/;

type Spend = (cycles: number) => void;

/** The script, with a call of `$spend` at each entry to a function and each turn of a loop. */
export function countingScript(script: string): string {
  const tokens: Token[] = [];
  const program = parse(script, { ecmaVersion: "latest", onToken: tokens });
  const edited = new MagicString(script);
  const starts = new Map(tokens.map(({ start }, index) => [start, index]));
  const ends = new Map(tokens.map(({ end }, index) => [end, index]));
  const tokensOf = ({ start, end }: Node): number => ends.get(end)! - starts.get(start)! + 1;

  /** Adds the calls inside a node, and returns how many of its tokens they count. */
  const visit = (node: Node): number => {
    const countedInside = childrenOf(node).reduce((sum, child) => sum + visit(child), 0);
    if (!isLoop(node) && !FUNCTION.test(node.type)) return countedInside;
    const { body } = node as Node & { body: Node };
    const call = `$spend(${CYCLES.tokenRun * (tokensOf(node) - countedInside) + CYCLES.tokenPassed * countedInside})`;
    const [before, after] = isLoop(node) ? [`{${call};`, "}"] : [`(${call},`, ")"];
    if (body.type === "BlockStatement") edited.prependRight(body.start + 1, `${call};`);
    else edited.prependRight(body.start, before).appendLeft(body.end, after);
    return tokensOf(node);
  };
  program.body.forEach(visit);
  return edited.toString();
}

export function checksumCycles(bytes: string): number {
  return CYCLES.checksumByte * bytes.length;
}

export function hashCycles(byteCount: number): number {
  return CYCLES.hashByte * byteCount;
}

/** Canvases that also count what Espruino's native drawing would cost. */
export function meteredGraphics(graphics: GraphicsFactory, spend: Spend): GraphicsFactory {
  return {
    createArrayBuffer(width, height, bitsPerPixel, options): Canvas {
      const canvas = graphics.createArrayBuffer(width, height, bitsPerPixel, options);
      const count = <Name extends Exclude<keyof Canvas, "buffer" | "setFontB">>(
        name: Name,
        cost: (...values: Parameters<Canvas[Name]>) => number,
      ): void => {
        const draw = canvas[name] as (...values: unknown[]) => unknown;
        canvas[name] = ((...values: Parameters<Canvas[Name]>): unknown => {
          spend(cost(...values));
          return draw.apply(canvas, values);
        }) as Canvas[Name];
      };
      count("fillPoly", (coordinates) => (CYCLES.polygonPoint * coordinates.length) / 2);
      count("drawString", (text) => CYCLES.glyph * text.length);
      count("drawImage", (image) => CYCLES.imagePixel * image.width * image.height);
      count("clear", () => (CYCLES.clearedByte * width * height) / 8);
      count(
        "fillRect",
        (left, top, right, bottom) => CYCLES.pixel * Math.min(width * height, (right - left + 1) * (bottom - top + 1)),
      );
      return canvas;
    },
  };
}
