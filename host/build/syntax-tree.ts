import { parse, type AnyNode, type Node, type Options } from "acorn";
import type { ScopeManager, Variable } from "eslint-scope";

function isNode(value: unknown): value is AnyNode {
  return typeof (value as AnyNode | null | undefined)?.type === "string";
}

export function childrenOf(node: Node): AnyNode[] {
  const children: AnyNode[] = [];
  for (const value of Object.values(node)) {
    if (Array.isArray(value)) children.push(...value.filter(isNode));
    else if (isNode(value)) children.push(value);
  }
  return children;
}

/** A node and all in it, each before its children. */
export function descendantsOf(root: AnyNode): AnyNode[] {
  const nodes: AnyNode[] = [];
  const visit = (node: AnyNode): void => {
    nodes.push(node);
    childrenOf(node).forEach(visit);
  };
  visit(root);
  return nodes;
}

/** Every node of a script's syntax tree, each before its children. */
export function nodesOf(script: string, options?: Partial<Options>): AnyNode[] {
  return descendantsOf(parse(script, { ecmaVersion: "latest", ranges: true, ...options }));
}

export function isFunction(node: AnyNode): node is Extract<AnyNode, { params: unknown }> {
  return "params" in node;
}

export function parentsOf(nodes: AnyNode[]): Map<AnyNode, AnyNode> {
  return new Map(nodes.flatMap((node) => childrenOf(node).map((child) => [child, node])));
}

/** The variable that each identifier refers to; null for a global. */
export function variablesIn({ scopes }: ScopeManager): Map<unknown, Variable | null> {
  return new Map(
    scopes.flatMap(({ references }) => references.map(({ identifier, resolved }) => [identifier, resolved])),
  );
}

export function isLoop({ type }: Node): boolean {
  return /^(For|ForOf|ForIn|While|DoWhile)Statement$/.test(type);
}

/** Of variables and functions, at any depth. */
export function namesDeclaredIn(script: string): string[] {
  return nodesOf(script).flatMap((node) => ("id" in node && node.id?.type === "Identifier" ? node.id.name : []));
}
