// A function inside a function inside the bundle keeps a list of both scopes, which takes three blocks of RAM. So those
// marked `@standsAlone` become arguments of the bundle's own function, and are passed what they share with the rest.
import type {
  AnyNode,
  CallExpression,
  FunctionExpression,
  Identifier,
  Property,
  Statement,
  VariableDeclarator,
} from "acorn";
import { analyze, type Scope } from "eslint-scope";
import type { Program } from "estree";
import { descendantsOf, made, nodesOf, parentsOf } from "./syntax-tree.js";

/** Until then, a call of this holds each of them in its place, where the minifier can see what it shares. */
export const STANDS_ALONE = "$standsAlone";

/** The method that gives the bench file what it imports. */
export const LENDER = "lend";

/** The function that a node marks as standing alone. */
export function markedIn(node?: AnyNode | null): FunctionExpression | undefined {
  const isMark = node?.type === "CallExpression" && "name" in node.callee && node.callee.name === STANDS_ALONE;
  return isMark ? (node.arguments[0] as FunctionExpression) : undefined;
}

function identifiers(names: string[]): Identifier[] {
  return names.map((name) => made({ type: "Identifier", name }));
}

/** A short function that passes on its arguments after `shared`, and adds `extras` to the result. It has no place in the source. */
function relay(name: string, target: string, shared: string[], count: number, extras: string[]): Statement {
  const own = Array.from({ length: count }, (_, index) => `${name}_${index}`);
  const call = `${target}(${[...shared, ...own]})`;
  return nodesOf(
    `const ${name}=(${own})=>${extras.length > 0 ? `Object.assign(${call},{${extras}})` : call}`,
  )[1] as Statement;
}

/** Takes out of what a function lends each outer variable that it has no other use for, and returns them as properties. */
function takeLentOnly(alone: FunctionExpression, { through }: Scope): string[] {
  const lender = descendantsOf(alone).find(
    (node) => node.type === "Property" && "name" in node.key && node.key.name === LENDER,
  );
  const list = lender && descendantsOf(lender).find((node) => node.type === "ObjectExpression");
  if (!list) return [];
  const isLentOnly = ({ value }: Property): boolean =>
    "name" in value && through.filter(({ resolved }) => resolved?.name === value.name).length === 1;
  const taken = (list.properties as Property[]).filter(isLentOnly);
  list.properties = list.properties.filter((property) => !taken.includes(property as Property));
  return taken.map(({ key, value }) => `${(key as Identifier).name}:${(value as Identifier).name}`);
}

/** Moves the marked functions out of the bundle's scope. No two variables of the program may have the same name. */
export function standAlone(program: AnyNode): void {
  const nodes = descendantsOf(program);
  const marked = nodes.filter((node): node is VariableDeclarator => "init" in node && !!markedIn(node.init));
  if (marked.length === 0) return;
  const parents = parentsOf(nodes);
  const scopes = analyze(program as Program, { ecmaVersion: 2020 });
  const [bundleScope] = scopes.globalScope!.childScopes;
  const bundle = bundleScope.block as unknown as FunctionExpression;
  const scopeOf = ({ init }: VariableDeclarator): Scope => scopes.acquire(markedIn(init) as never)!;
  for (const declarator of marked) {
    const alone = markedIn(declarator.init)!;
    const { name } = declarator.id as Identifier;
    const extras = takeLentOnly(alone, scopeOf(declarator));
    const inside = new Set<unknown>(descendantsOf(alone));
    const names = scopeOf(declarator).through.flatMap(
      (use) => (inside.has(use.identifier) && use.resolved?.name) || [],
    );
    // Espruino searches a scope from its start.
    const countOf = (shared: string): number => names.filter((other) => other === shared).length;
    const shared = [...new Set(names)].sort((a, b) => countOf(b) - countOf(a));
    const uses = bundleScope.set.get(name)!.references.flatMap((use) => (use.init ? [] : [use]));
    const call = parents.get(uses[0]?.identifier as AnyNode) as CallExpression | undefined;
    const isCalledOnce =
      uses.length === 1 &&
      call?.callee === uses[0].identifier &&
      !marked.some((other) => scopeOf(other).through.includes(uses[0]));
    const target = isCalledOnce ? name : `${name}_alone`;
    if (isCalledOnce) call.arguments.unshift(...identifiers(shared));
    else bundle.body.body.unshift(relay(name, target, shared, alone.params.length, extras));
    alone.params.unshift(...identifiers(shared));
    bundle.params.push(...identifiers([target]));
    (parents.get(bundle) as CallExpression).arguments.push(alone);
  }
  bundle.body.body = bundle.body.body.filter((statement) => {
    if (statement.type !== "VariableDeclaration") return true;
    statement.declarations = statement.declarations.filter((declarator) => !marked.includes(declarator));
    return statement.declarations.length > 0;
  });
}
