import { parse, type AnyNode, type Options } from "acorn";

function isNode(value: unknown): value is AnyNode {
  return typeof (value as AnyNode | null | undefined)?.type === "string";
}

/** Every node of a script's syntax tree, each before its children. */
export function nodesOf(script: string, options?: Partial<Options>): AnyNode[] {
  const nodes: AnyNode[] = [];
  const visit = (node: AnyNode): void => {
    nodes.push(node);
    Object.values(node).flat().filter(isNode).forEach(visit);
  };
  visit(parse(script, { ecmaVersion: "latest", ranges: true, ...options }));
  return nodes;
}
