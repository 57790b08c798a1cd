import type { AnyNode } from "acorn";
import { declaredNames } from "../declared-names.js";
import { CHECKED_PROPERTIES } from "../dialect/rules.js";
import { STORED_NAMES } from "../stored-names.js";
import { descendantsOf, nodesOf } from "../syntax-tree.js";

/** Short names that the minifier must not hand out: a token to Espruino, and a method of its every object. */
export const TAKEN_NAMES = ["of", "on"];

/** Espruino has these, but the layouts use them far more. They are shortened unless they are written in quotes. */
const QUOTED_NAMES = ["width", "height"];

const LETTERS = [..."abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"];
const STORED_FORM = /^\$[a-z]$/i;
/** The pretokeniser makes one byte of these. A longer keyword would take a second block of RAM. */
export const KEYWORDS = ["do", "if", "in", "for", "let", "new", "try", "var", "case", "else", "null", "true", "void"];
const PAIRS = LETTERS.flatMap((first) => LETTERS.map((second) => first + second));
const SHORTEST_FIRST = [...new Set([...LETTERS, "_", "$", ...KEYWORDS, ...PAIRS])];

/** The properties that keep their names. */
export function reservedProperties(): string[] {
  return [...declaredNames().properties, ...CHECKED_PROPERTIES, ...TAKEN_NAMES].filter(
    (name) => !QUOTED_NAMES.includes(name),
  );
}

function propertyIn(node: AnyNode): string | undefined {
  if (!("computed" in node) || node.computed) return undefined;
  const key = node.type === "MemberExpression" ? node.property : node.key;
  return key.type === "Identifier" ? key.name : undefined;
}

function checkStoredNames(reserved: string[]): void {
  const shortNames = Object.values(STORED_NAMES);
  Object.entries(STORED_NAMES).forEach(([name, short], index) => {
    if (reserved.includes(name)) throw new Error(`${name} is never shortened, so it needs no stored name`);
    if (!STORED_FORM.test(short) || shortNames.indexOf(short) !== index)
      throw new Error(`the stored name of ${name} must be $ and a letter that no other has`);
  });
}

/**
 * Each object literal's own methods: names that no other literal has, and that are only ever called. A call shows that
 * the object is that literal's, so the methods of different literals can have the same short names.
 */
function ownMethodsIn(nodes: AnyNode[]): string[][] {
  const callees = new Set<unknown>(nodes.map((node) => node.type === "CallExpression" && node.callee));
  const seen = new Set<string | undefined>();
  const shared = new Set<string | undefined>();
  for (const node of nodes) {
    const name = propertyIn(node);
    if (node.type === "MemberExpression" ? !callees.has(node) : seen.has(name)) shared.add(name);
    if (node.type !== "MemberExpression") seen.add(name);
  }
  // `Object.assign` puts one object together from several literals.
  const isMerge = (node: AnyNode): boolean => node.type === "CallExpression" && propertyIn(node.callee) === "assign";
  const merged = new Set(nodes.filter(isMerge).flatMap(descendantsOf));
  return nodes.flatMap((node) =>
    node.type === "ObjectExpression" && !merged.has(node)
      ? [node.properties.flatMap((property) => propertyIn(property) ?? []).filter((name) => !shared.has(name))]
      : [],
  );
}

/** The short name of each property in a script. Those used most get the shortest. */
export function shortPropertyNames(script: string, reserved: string[]): Map<string, string> {
  checkStoredNames(reserved);
  const names = new Map(Object.entries(STORED_NAMES));
  const nodes = nodesOf(script);
  const weights = new Map<string, number>();
  for (const name of nodes.flatMap((node) => propertyIn(node) ?? [])) {
    if (!names.has(name) && !reserved.includes(name)) weights.set(name, (weights.get(name) ?? 0) + 1);
  }
  const weightOf = (group: string[]): number => group.reduce((sum, name) => sum + weights.get(name)!, 0);
  // The most used method of each literal makes one group, the next another, and so on.
  const methods: string[][] = [];
  for (const own of ownMethodsIn(nodes)) {
    const ranked = own.filter((name) => weights.has(name)).sort((a, b) => weights.get(b)! - weights.get(a)!);
    ranked.forEach((name, rank) => (methods[rank] ??= []).push(name));
  }
  const others = [...weights.keys()].filter((name) => !methods.flat().includes(name)).map((name) => [name]);
  const free = SHORTEST_FIRST.filter((name) => !reserved.includes(name));
  for (const group of [...methods, ...others].sort((a, b) => weightOf(b) - weightOf(a))) {
    const short = free.shift()!;
    for (const name of group) names.set(name, short);
  }
  return names;
}
