import type { AnyNode, BlockStatement, MemberExpression } from "acorn";
import { analyze } from "eslint-scope";
import type { Program } from "estree";
import MagicString from "magic-string";
import { CHECKED_PROPERTIES } from "../dialect/rules.js";
import { WORK_WITHOUT_NEW } from "./tighten.js";
import { isFunction, nodesOf, parentsOf } from "../syntax-tree.js";

/**
 * How many bytes an alias must save for each block of RAM that it takes: in the resident code, where it lasts, and in
 * any other function. Raise them to save RAM.
 */
const LASTING_BLOCK_BYTES = 9;
const BRIEF_BLOCK_BYTES = 2;
/** Of `,a=`. */
const DECLARATION_BYTES = 3;
/** The pretokeniser must see `atob`, to store what it decodes. */
const UNALIASED = ["atob"];
/** Their functions have no use for `this`. */
const NAMESPACES = ["Array", "E", "Graphics", "JSON", "Math", "Object", "String"];
/** The pretokeniser takes three bytes for an integer from this on. */
const LEAST_LONG_INTEGER = 128;

/** A place that could use a constant. */
interface Use {
  start: number;
  end: number;
  /** What the constant would hold, as code, and how many bytes that takes. */
  value: string;
  bytes: number;
  /** Of RAM. A small integer shares a block with its name. */
  blocks: number;
  isProperty?: boolean;
}

/** A function in which constants can be declared. */
interface Home {
  body: BlockStatement;
  inner: Home[];
}

/** A constant, and what it is worth in bytes once its RAM is paid for. */
interface Alias {
  home: Home;
  uses: Use[];
  worth: number;
}

function usesIn(nodes: AnyNode[], keptProperties: string[]): Use[] {
  const { through } = analyze(nodes[0] as Program, { ecmaVersion: 2020 }).globalScope!;
  const globals = new Map<unknown, string>(through.map(({ identifier }) => [identifier, identifier.name]));
  const parents = parentsOf(nodes);
  const stringUse = (text: string, start: number, end: number): Use => ({
    start,
    end,
    value: JSON.stringify(text),
    bytes: text.length + 2,
    blocks: 2,
  });
  const codeUse = (value: string, start: number, end: number): Use => ({
    start,
    end,
    value,
    bytes: value.length,
    blocks: 2,
  });
  const memberUses = ({ object, property, start, end }: MemberExpression, isCalled: boolean): Use[] => {
    if (property.type !== "Identifier") return [];
    const { name } = property;
    if (!keptProperties.includes(name) || CHECKED_PROPERTIES.includes(name)) return [];
    if (isCalled && NAMESPACES.includes(globals.get(object)!))
      return [codeUse(`${globals.get(object)}.${name}`, start, end)];
    return [{ ...stringUse(name, property.start - 1, end), isProperty: true }];
  };
  return nodes.flatMap((node): Use[] => {
    const parent = parents.get(node) ?? node;
    const isCalled = "callee" in parent && parent.callee === node;
    if ("key" in parent && parent.key === node) return [];
    if (node.type === "Literal" && typeof node.value === "string") return [stringUse(node.value, node.start, node.end)];
    if (node.type === "Literal" && typeof node.value === "number" && node.value >= LEAST_LONG_INTEGER)
      return [{ ...codeUse(node.raw!, node.start, node.end), bytes: 3, blocks: 1 }];
    if (node.type === "MemberExpression" && !node.computed) return memberUses(node, isCalled);
    const name = globals.get(node);
    if (!name || !isCalled || UNALIASED.includes(name)) return [];
    return [codeUse(name, WORK_WITHOUT_NEW.includes(name) ? parent.start : node.start, node.end)];
  });
}

function holds({ body }: Home, { start, end }: Use | BlockStatement): boolean {
  return body.start < start && end < body.end;
}

/** The outermost functions, each with those inside it. */
function homesIn(nodes: AnyNode[]): Home[] {
  const outermost: Home[] = [];
  const all: Home[] = [];
  for (const node of nodes) {
    if (!isFunction(node) || node.body.type !== "BlockStatement") continue;
    const home = { body: node.body, inner: [] };
    (all.findLast((outer) => holds(outer, home.body))?.inner ?? outermost).push(home);
    all.push(home);
  }
  return outermost;
}

/** The best of one constant here, several further in, and none. */
function bestAliases(home: Home, everyUse: Use[], isOutermost: boolean): Alias[] {
  const uses = everyUse.filter((use) => holds(home, use));
  if (uses.length < 2) return [];
  const [{ bytes, blocks }] = uses;
  const blockBytes = isOutermost ? LASTING_BLOCK_BYTES : BRIEF_BLOCK_BYTES;
  const cost = bytes + DECLARATION_BYTES + blocks * blockBytes;
  // `.name` is a byte shorter than `"name"`, and `[a]` two longer than `a`.
  const worth = uses.reduce((sum, { isProperty }) => sum + bytes - (isProperty ? 4 : 1), -cost);
  const further = home.inner.flatMap((inner) => bestAliases(inner, uses, false));
  return worth > further.reduce((sum, alias) => sum + alias.worth, 0) ? [{ home, uses, worth }] : further;
}

/**
 * Gives a constant to each string, large integer, global function and name in `keptProperties` that a function uses
 * often. It leaves long names, so the code must be minified again.
 */
export function addAliases(code: string, keptProperties: string[]): MagicString {
  const edited = new MagicString(code);
  const nodes = nodesOf(code);
  const homes = homesIn(nodes);
  const groups = new Map<string, Use[]>();
  for (const use of usesIn(nodes, keptProperties)) groups.set(use.value, [...(groups.get(use.value) ?? []), use]);
  const aliases = [...groups.values()].flatMap((uses) => homes.flatMap((home) => bestAliases(home, uses, true)));
  aliases.forEach(({ home, uses }, index) => {
    const name = `$alias${index}`;
    edited.appendLeft(home.body.start + 1, `const ${name}=${uses[0].value};`);
    for (const { start, end, isProperty } of uses) edited.update(start, end, isProperty ? `[${name}]` : ` ${name} `);
  });
  return edited;
}
