import type { AnyNode, Statement } from "acorn";
import { descendantsOf, made, needsOwnCall } from "./syntax-tree.js";

/** These would need brackets. */
const BRACKETED = ["ObjectExpression", "SequenceExpression"];

function asArrow(statement: Statement): Statement {
  if (statement.type !== "FunctionDeclaration") return statement;
  const { id, params, body } = statement;
  const [first] = body.body;
  const value = body.body.length === 1 && first.type === "ReturnStatement" && first.argument;
  if (!value || BRACKETED.includes(value.type) || needsOwnCall(body)) return statement;
  const init = made({ type: "ArrowFunctionExpression", params, body: value, expression: true });
  return made({
    type: "VariableDeclaration",
    kind: "const",
    declarations: [made({ type: "VariableDeclarator", id, init })],
  });
}

/** Turns `function f(a){return b}` into `const f=a=>b`. Espruino hoists neither. */
export function useArrows(program: AnyNode): void {
  for (const node of descendantsOf(program)) if (node.type === "BlockStatement") node.body = node.body.map(asArrow);
}
