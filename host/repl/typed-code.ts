// Makes what is typed at the simulated console behave as it would at a label's.
import { parse, type Program } from "acorn";
import MagicString from "magic-string";

const UNFINISHED = /^Unterminated (template|comment)/;
const STARTS_WITH_BRACE = /^\s*\{/;

function parseScript(code: string): Program {
  return parse(code, { ecmaVersion: "latest" });
}

function errorIn(code: string): (SyntaxError & { pos: number }) | undefined {
  try {
    parseScript(code);
  } catch (error) {
    return error as SyntaxError & { pos: number };
  }
}

/** A line in braces is more likely an object than a block. */
function asExpression(code: string): string {
  return STARTS_WITH_BRACE.test(code) && !errorIn(`(${code}\n)`) ? `(${code}\n)` : code;
}

function endsTooSoon(code: string): boolean {
  const error = errorIn(code);
  return error !== undefined && (error.pos >= code.length || UNFINISHED.test(error.message));
}

/** Whether more lines could complete it, as after an open bracket. */
export function isUnfinished(code: string): boolean {
  if (!errorIn(asExpression(code))) return false;
  return endsTooSoon(code) || (STARTS_WITH_BRACE.test(code) && endsTooSoon(`(${code}`));
}

/** Code for `eval`, whose declarations outlast it only if they are `var`. Throws a `SyntaxError`. */
export function toEvaluable(typed: string): string {
  const code = asExpression(typed);
  const edited = new MagicString(code);
  for (const node of parseScript(code).body) {
    if (node.type === "VariableDeclaration") edited.update(node.start, node.start + node.kind.length, "var");
    if (node.type === "ClassDeclaration")
      edited.prependRight(node.start, `var ${node.id.name} = `).appendLeft(node.end, ";");
  }
  return edited.toString();
}
