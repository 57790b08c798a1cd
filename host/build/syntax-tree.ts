import { parse, type AnyNode, type Node, type Options } from "acorn";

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
