import type { AnyNode, BlockStatement } from "acorn";
import { analyze } from "eslint-scope";
import type { Program } from "estree";
import MagicString from "magic-string";
import { CHECKED_PROPERTIES } from "./dialect/rules.js";
import { nodesOf } from "./syntax-tree.js";

/** An alias takes two blocks of RAM while its function runs, so it must save this many bytes. Raise it to save RAM. */
const LEAST_SAVING = 28;
/** Of `,a=`. */
const DECLARATION_BYTES = 3;
/** The pretokeniser must see it, to store what it decodes. */
const UNALIASED = "atob";

/** A place that could use a constant. */
interface Use {
  start: number;
  end: number;
  /** What the constant would hold, as code, and how many bytes that takes. */
  value: string;
  bytes: number;
  isProperty?: boolean;
}

function usesIn(nodes: AnyNode[], keptProperties: string[]): Use[] {
  const { through } = analyze(nodes[0] as Program, { ecmaVersion: 2020 }).globalScope!;
  const globals = new Set<unknown>(through.map(({ identifier }) => identifier));
  const keys = new Set(nodes.map((node) => "key" in node && node.key));
  const stringUse = (text: string, start: number, end: number): Use => ({
    start,
    end,
    value: JSON.stringify(text),
    bytes: text.length + 2,
  });
  return nodes.flatMap((node): Use[] => {
    if (node.type === "Literal" && typeof node.value === "string" && !keys.has(node))
      return [stringUse(node.value, node.start, node.end)];
    if (node.type === "MemberExpression" && !node.computed && node.property.type === "Identifier") {
      const { name, start, end } = node.property;
      const isAliased = keptProperties.includes(name) && !CHECKED_PROPERTIES.includes(name);
      return isAliased ? [{ ...stringUse(name, start - 1, end), isProperty: true }] : [];
    }
    if ("callee" in node && node.callee.type === "Identifier" && globals.has(node.callee)) {
      const { name, start, end } = node.callee;
      // `Error` makes an error without `new`.
      return name === UNALIASED
        ? []
        : [{ start: name === "Error" ? node.start : start, end, value: name, bytes: name.length }];
    }
    return [];
  });
}

function savingOf(uses: Use[]): number {
  const [{ bytes }] = uses;
  // `.name` is a byte shorter than `"name"`, and `[a]` two longer than `a`.
  return uses.reduce((sum, { isProperty }) => sum + bytes - (isProperty ? 4 : 1), -bytes - DECLARATION_BYTES);
}

/**
 * Gives a constant to each string, global function and name in `keptProperties` that an outermost function uses often.
 * It leaves long names, so the code must be minified again.
 */
export function addAliases(code: string, keptProperties: string[]): MagicString {
  const edited = new MagicString(code);
  const nodes = nodesOf(code);
  const bodies = nodes.flatMap((node) => ("params" in node && node.body.type === "BlockStatement" ? [node.body] : []));
  const holds = (body: BlockStatement, use: Use): boolean => body.start < use.start && use.end < body.end;
  const groups = new Map<string, Use[]>();
  for (const use of usesIn(nodes, keptProperties)) {
    const outermost = bodies.findIndex((body) => holds(body, use));
    const key = `${outermost} ${use.value}`;
    if (outermost >= 0) groups.set(key, [...(groups.get(key) ?? []), use]);
  }
  const worthwhile = [...groups.values()].filter((uses) => savingOf(uses) >= LEAST_SAVING);
  worthwhile.forEach((uses, index) => {
    const name = `$alias${index}`;
    const innermost = bodies.findLast((body) => uses.every((use) => holds(body, use)))!;
    edited.appendLeft(innermost.start + 1, `const ${name}=${uses[0].value};`);
    for (const { start, end, isProperty } of uses) edited.update(start, end, isProperty ? `[${name}]` : ` ${name} `);
  });
  return edited;
}
