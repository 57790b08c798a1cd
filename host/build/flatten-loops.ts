// A loop with a `let` of its own makes a scope, and one in its body another at each turn. Every other name is then
// found a scope later.
import type { AnyNode } from "acorn";
import { analyze } from "eslint-scope";
import type { Program } from "estree";
import { descendantsOf, isFunction, isLoop, parentsOf } from "./syntax-tree.js";

/** Makes a `var` of each variable in a loop that no closure uses. No two variables of the program may have the same name. */
export function flattenLoops(program: AnyNode): void {
  const nodes = descendantsOf(program);
  const parents = parentsOf(nodes);
  const scopes = analyze(program as Program, { ecmaVersion: 2020 });
  const isInLoop = (node: AnyNode): boolean =>
    node !== program && !isFunction(node) && (isLoop(node) || isInLoop(parents.get(node)!));
  for (const node of nodes) {
    if (node.type !== "VariableDeclaration" || !isInLoop(node)) continue;
    const startsAfresh = /^For(Of|In)/.test(parents.get(node)!.type) || node.declarations.every(({ init }) => init);
    const isCaptured = scopes
      .getDeclaredVariables(node as never)
      .some(({ scope, references }) => references.some(({ from }) => from.variableScope !== scope.variableScope));
    if (startsAfresh && !isCaptured) node.kind = "var";
  }
}
