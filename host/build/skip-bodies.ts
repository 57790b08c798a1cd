// Espruino reads through a function's whole body each time that it passes the definition, but jumps over a string. So a
// long body is stored as a string, which then becomes the code of an empty function with the same parameters and scope.
import { tokenizer, type AnyNode, type Function as FunctionNode } from "acorn";
import MagicString from "magic-string";
import { childrenOf, descendantsOf, isFunction, isOfCall, nodesOf } from "./syntax-tree.js";

/** These statements enclose such a body in the script, where they do nothing. `pretokenise` acts on them. */
export const BODY_START = "@body";
export const BODY_END = "@end";
/** The method of every function that gives it its code. */
export const TAKE_BODY = "$";
/** Handing a body over takes ten bytes, and as long as reading through 150 tokens. */
const LEAST_TOKENS = 250;
/** A string holds up to 65,535 bytes, and a body's tokens can take twice its characters. */
const MOST_CHARACTERS = 30_000;
const TOKENS_LEFT = 8;
/** The bundle's own functions, and those in them, are defined once. */
const LEAST_DEPTH = 2;

class Marker {
  readonly edited: MagicString;
  private readonly tokenStarts: number[];

  constructor(private readonly code: string) {
    this.edited = new MagicString(code);
    this.tokenStarts = [...tokenizer(code, { ecmaVersion: "latest" })].map(({ start }) => start);
  }

  /** Returns how many tokens in a node need no longer be read. */
  visit(node: AnyNode, parent: AnyNode, depth: number): number {
    const inner = depth + Number(isFunction(node));
    const spared = childrenOf(node).reduce((sum, child) => sum + this.visit(child, node, inner), 0);
    if (!isFunction(node) || node.body.type !== "BlockStatement" || depth < LEAST_DEPTH) return spared;
    const { body } = node;
    const tokens = this.tokenStarts.filter((start) => body.start < start && start < body.end).length;
    if (tokens - spared < LEAST_TOKENS || body.end - body.start > MOST_CHARACTERS) return spared;
    // As a `function`, it would have its own.
    if (node.type === "ArrowFunctionExpression" && descendantsOf(body).some(isOfCall)) return spared;
    if (parent.type === "MethodDefinition" || (parent.type === "Property" && parent.kind !== "init")) return spared;
    this.makeExpression(node, parent);
    this.edited.appendLeft(body.start + 1, `"${BODY_START}";`).prependRight(body.end - 1, `;"${BODY_END}"`);
    return tokens - TOKENS_LEFT;
  }

  /** Only after `function(){…}` as a value can a method be called. */
  private makeExpression({ type, id, params, body, start, end }: FunctionNode, parent: AnyNode): void {
    const head = `function(${params.map((name) => this.code.slice(name.start, name.end))})`;
    if (type === "FunctionDeclaration") {
      this.edited.update(start, body.start, `const ${id!.name}=${head}`);
      this.edited.appendLeft(end, /[\w$}]/.test(this.code[end]) ? "\n" : ";");
    } else if (type === "ArrowFunctionExpression") this.edited.update(start, body.start, ` ${head}`);
    else if (parent.type === "Property" && parent.method) this.edited.update(start, body.start, `:${head}`);
  }
}

/** Marks the long bodies of a minified bundle's inner functions. */
export function markLongBodies(code: string): MagicString {
  const [program, ...nodes] = nodesOf(code);
  const marker = new Marker(code);
  const [bundle, ...standingAlone] = nodes.filter(
    (node, index) =>
      isFunction(node) && !nodes.slice(0, index).some((outer) => isFunction(outer) && outer.end >= node.end),
  );
  marker.visit(bundle, program, 0);
  // These run afresh for each update.
  for (const alone of standingAlone) marker.visit(alone, program, 1);
  return marker.edited.prepend(`Function.prototype.${TAKE_BODY}=function(c){return this["\\xffcod"]=c,this};`);
}
