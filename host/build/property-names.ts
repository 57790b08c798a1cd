import type { AnyNode } from "acorn";
import { declaredNames } from "./declared-names.js";
import { CHECKED_PROPERTIES } from "./dialect/rules.js";
import { STORED_NAMES } from "./stored-names.js";
import { nodesOf } from "./syntax-tree.js";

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
/** A byte of the bench file matters less than one of the image. */
const LATER_SCRIPT_WEIGHT = 0.25;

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

/** The short name of each property in some scripts that share objects. Those used most get the shortest. */
export function shortPropertyNames(scripts: string[], reserved: string[]): Map<string, string> {
  checkStoredNames(reserved);
  const weights = new Map<string, number>();
  scripts.forEach((script, index) => {
    for (const name of nodesOf(script).flatMap((node) => propertyIn(node) ?? []))
      weights.set(name, (weights.get(name) ?? 0) + LATER_SCRIPT_WEIGHT ** index);
  });
  const names = new Map(Object.entries(STORED_NAMES));
  const free = SHORTEST_FIRST.filter((name) => !reserved.includes(name));
  for (const [name] of [...weights].sort(([, a], [, b]) => b - a)) {
    if (!names.has(name) && !reserved.includes(name)) names.set(name, free.shift()!);
  }
  return names;
}
