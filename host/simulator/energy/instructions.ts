// A model of the interpreter's work, in instructions of its Linux build. docs/energy.md sets it beside real counts.
import { parse, type Node, type Token } from "acorn";
import MagicString from "magic-string";
import type { Canvas, GraphicsFactory } from "../../../firmware/types/natives.js";
import { childrenOf, isLoop } from "../../build/syntax-tree.js";

/** Espruino reads its source as it runs. It also reads through a function each time that it declares it. */
const TOKEN_RUN = 2800;
const TOKEN_PASSED = 420;
const POLYGON_POINT = 32_000;
const GLYPH = 115_000;
const PIXEL = 115;
const IMAGE_PIXEL = 1150;
const CHECKSUM_BYTE = 400;
const HASH_BYTE = 500;
/** Of garbage. */
export const COLLECTION_INSTRUCTIONS = 1_200_000;

const FUNCTION = /Function(Declaration|Expression)$/;

type Spend = (instructions: number) => void;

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
    const call = `$spend(${TOKEN_RUN * (tokensOf(node) - countedInside) + TOKEN_PASSED * countedInside})`;
    const [before, after] = isLoop(node) ? [`{${call};`, "}"] : [`(${call},`, ")"];
    if (body.type === "BlockStatement") edited.prependRight(body.start + 1, `${call};`);
    else edited.prependRight(body.start, before).appendLeft(body.end, after);
    return tokensOf(node);
  };
  program.body.forEach(visit);
  return edited.toString();
}

export function checksumInstructions(bytes: string): number {
  return CHECKSUM_BYTE * bytes.length;
}

export function hashInstructions(byteCount: number): number {
  return HASH_BYTE * byteCount;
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
      count("fillPoly", (coordinates) => (POLYGON_POINT * coordinates.length) / 2);
      count("drawString", (text) => GLYPH * text.length);
      count("drawImage", (image) => IMAGE_PIXEL * image.width * image.height);
      count("clear", () => (PIXEL * width * height) / 8);
      count(
        "fillRect",
        (left, top, right, bottom) => PIXEL * Math.min(width * height, (right - left + 1) * (bottom - top + 1)),
      );
      return canvas;
    },
  };
}
