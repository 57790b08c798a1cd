import type { AnyNode, CallExpression } from "acorn";
import { analyze, type Variable } from "eslint-scope";
import type { Program } from "estree";
import MagicString from "magic-string";
import { isFunction, nodesOf, variablesIn } from "../syntax-tree.js";

function holds(outer: AnyNode, inner: AnyNode): boolean {
  return outer !== inner && outer.start <= inner.start && inner.end <= outer.end;
}

/** Finds which of a script's functions a call may reach. A method is known by its name alone. */
class CallGraph {
  readonly calls: CallExpression[];
  private readonly variables: Map<unknown, Variable | null>;
  private readonly methods = new Map<string, AnyNode[]>();
  private readonly throwers = new Set<AnyNode>();

  constructor(nodes: AnyNode[]) {
    this.variables = variablesIn(analyze(nodes[0] as Program, { ecmaVersion: 2020 }));
    for (const node of nodes) {
      if (node.type !== "Property" || node.key.type !== "Identifier") continue;
      const targets = node.value.type === "MemberExpression" ? [] : this.targetsOf(node.value);
      this.methods.set(node.key.name, [...(this.methods.get(node.key.name) ?? []), ...targets]);
    }
    this.calls = nodes.filter((node) => node.type === "CallExpression");
    const functions = nodes.filter(isFunction);
    const sites = nodes.filter(({ type }) => type === "ThrowStatement" || type === "CallExpression");
    const owners = new Map(sites.map((site) => [site, functions.findLast((owner) => holds(owner, site))]));
    for (let known = -1; known < this.throwers.size;) {
      known = this.throwers.size;
      for (const [site, owner] of owners) {
        if (owner && (site.type !== "CallExpression" || this.mayThrow(site))) this.throwers.add(owner);
      }
    }
  }

  targetsOf(node: AnyNode): AnyNode[] {
    if (isFunction(node)) return [node];
    if (node.type === "MemberExpression" && !node.computed && node.property.type === "Identifier") {
      return this.methods.get(node.property.name) ?? [];
    }
    const definition = this.variables.get(node)?.defs[0];
    const value = definition?.type === "FunctionName" ? definition.node : definition?.node.init;
    return value && isFunction(value) ? [value] : [];
  }

  /** A native call, such as `map`, is taken to run the functions that it is given. */
  mayThrow(call: CallExpression): boolean {
    const targets = this.targetsOf(call.callee);
    return (targets.length > 0 ? targets : call.arguments).some((target) => this.throwers.has(target));
  }
}

/**
 * If an argument throws, Espruino never frees the function that was to be called, nor its scope: hundreds of blocks
 * for each refused tag. Native functions have no such fault, so these calls go through `call`.
 */
export function guardCalls(code: string): MagicString {
  const edited = new MagicString(code);
  const nodes = nodesOf(code);
  const graph = new CallGraph(nodes);
  const throwing = graph.calls.filter((call) => graph.mayThrow(call));
  for (const call of graph.calls) {
    const { callee } = call;
    const runsInArguments = (inner: CallExpression): boolean =>
      inner.start > callee.end &&
      holds(call, inner) &&
      !nodes.some((node) => isFunction(node) && node.start > callee.end && holds(call, node) && holds(node, inner));
    if (graph.targetsOf(callee).length === 0 || !throwing.some(runsInArguments)) continue;
    const self =
      callee.type === "MemberExpression" && callee.object.type === "Identifier" ? callee.object.name : "void 0";
    const opening = code.indexOf("(", callee.end);
    edited.update(opening, opening + 1, `.call(${self},`);
  }
  return edited;
}
