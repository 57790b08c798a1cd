import type { CallExpression, Identifier } from "acorn";
import type { Scope } from "eslint";
import { analyze } from "eslint-scope";
import type { Node, Program } from "estree";
import MagicString from "magic-string";
import { nodesOf, variablesIn } from "./syntax-tree.js";

type Variable = Scope.Variable;

function isNeverAssigned({ references }: Variable): boolean {
  return references.every((reference) => !reference.isWrite() || reference.init);
}

/** A `var` may be given its first value again, and Espruino shares a loop's variable between the loop's closures. */
function keepsItsValue(variable: Variable): boolean {
  const isVar = variable.defs.some((definition) => definition.type === "Variable" && definition.parent.kind === "var");
  return variable.defs.length === 1 && !isVar && variable.scope.type !== "for" && isNeverAssigned(variable);
}

/** Removes some items of a list, with their commas. */
function removeItems(edited: MagicString, items: { start: number; end: number }[], removed: number[]): void {
  const lastKept = items.findLastIndex((_, index) => !removed.includes(index));
  for (const index of removed) {
    const { start, end } = items[index];
    if (index < lastKept) edited.remove(start, items[index + 1].start);
    else edited.remove(index ? items[index - 1].end : start, end);
  }
}

/**
 * The minifier moves a function with one caller to that call, but still passes it variables that it can now see for
 * itself. This turns `function(a,b){…}(c,1)` into `function(b){…}(1)`, which saves four bytes and a block of RAM. It
 * leaves long names, so the code must be minified again. It must have no shorthand properties.
 */
export function shareArguments(code: string): MagicString {
  const edited = new MagicString(code);
  const nodes = nodesOf(code);
  const scopes = analyze(nodes[0] as Program, { ecmaVersion: 2020 });
  const variables = variablesIn(scopes);
  const names = new Map<Variable, string>();
  const gone = new Set<unknown>();

  const share = ({ callee, arguments: values }: CallExpression): void => {
    if (callee.type !== "FunctionExpression" && callee.type !== "ArrowFunctionExpression") return;
    const scope = scopes.acquire(callee as Node, true)!;
    if (callee.id || scope.set.get("arguments")?.references.length) return;
    if (callee.params.some(({ type }) => type !== "Identifier") || values.some(({ type }) => type === "SpreadElement"))
      return;
    const parameters = callee.params as Identifier[];
    const shared = [...parameters.keys()].filter((index) => {
      const [outer, inner] = [variables.get(values[index]), scope.set.get(parameters[index].name)!];
      if (!outer || !keepsItsValue(outer) || !keepsItsValue(inner)) return false;
      if (!names.has(outer)) names.set(outer, `$shared${names.size}`);
      names.set(inner, names.get(outer)!);
      gone.add(values[index]).add(parameters[index]);
      return true;
    });
    removeItems(edited, parameters, shared);
    removeItems(edited, values, shared);
    const isBareParameter = parameters[0]?.start === callee.start;
    if (isBareParameter && shared.length > 0) edited.appendRight(parameters[0].end, "()");
  };

  for (const node of nodes) if (node.type === "CallExpression") share(node);
  for (const [{ identifiers, references }, name] of names) {
    for (const use of new Set([...identifiers, ...references.map(({ identifier }) => identifier)])) {
      if (!gone.has(use)) edited.update(...use.range!, name);
    }
  }
  return edited;
}
