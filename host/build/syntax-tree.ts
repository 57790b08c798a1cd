import { parse, type AnyNode, type Node, type Options } from "acorn";
import type { ScopeManager, Variable } from "eslint-scope";

function isNode(value: unknown): value is AnyNode {
  return typeof (value as AnyNode | null | undefined)?.type === "string";
}

export function childrenOf(node: Node): AnyNode[] {
  return Object.values(node).flat().filter(isNode);
}

/** Every node of a script's syntax tree, each before its children. */
export function nodesOf(script: string, options?: Partial<Options>): AnyNode[] {
  const nodes: AnyNode[] = [];
  const visit = (node: AnyNode): void => {
    nodes.push(node);
    childrenOf(node).forEach(visit);
  };
  visit(parse(script, { ecmaVersion: "latest", ranges: true, ...options }));
  return nodes;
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
