import type { AnyNode, FunctionDeclaration } from "acorn";
import MagicString from "magic-string";
import { descendantsOf, nodesOf } from "../syntax-tree.js";

/** These would need brackets. */
const BRACKETED = ["ObjectExpression", "SequenceExpression"];

function isDeclaration(node: AnyNode): node is FunctionDeclaration {
  return node.type === "FunctionDeclaration";
}

function isOfCall(node: AnyNode): boolean {
  return node.type === "ThisExpression" || (node.type === "Identifier" && node.name === "arguments");
}

/** Turns `function f(a){return b}` into `const f=a=>b`. Espruino hoists neither. */
export function useArrows(code: string): MagicString {
  const edited = new MagicString(code);
  for (const node of nodesOf(code).filter(isDeclaration)) {
    const [first, ...others] = node.body.body;
    const value = others.length === 0 && first?.type === "ReturnStatement" && first.argument;
    if (!value || BRACKETED.includes(value.type) || descendantsOf(value).some(isOfCall)) continue;
    edited.update(node.start, node.id.start, "const ").appendLeft(node.id.end, "=");
    edited.update(node.body.start, value.start, "=>(").update(value.end, node.end, ");");
  }
  return edited;
}
