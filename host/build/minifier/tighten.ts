// The minifier counts characters, but Storage holds tokens: a keyword takes one byte, and a line break none.
import type { AnyNode, Expression, ForStatement, MemberExpression, SequenceExpression, Statement } from "acorn";
import MagicString from "magic-string";
import { KEYWORDS } from "./property-names.js";
import { nodesOf } from "../syntax-tree.js";

/** On Espruino, where that spares making an object that is thrown away. */
export const WORK_WITHOUT_NEW = ["Error", "Uint8Array", "Int16Array", "Uint32Array"];

const KEYWORD_FOR: Record<string, string> = { "!0": "true", "!1": "false", "void 0": "undefined" };
const NAME_CHARACTER = /[\w$]/;
/** What cannot continue the expression before it, so a line break is enough to part the two. */
const STARTS_AFRESH = /^[a-z_$!{]/i;
/** These would start a declaration or a block. */
const DECLARING_WORD = /^(function\b|class\b|\{)/;
const ENDS_WITH_SEMICOLON = /^(Expression|Return|Throw|Break|Continue)Statement$|^VariableDeclaration$/;

class Tightener {
  readonly edited: MagicString;
  private readonly nodes: AnyNode[];
  private readonly patternEnds: Set<number>;

  constructor(private readonly code: string) {
    this.edited = new MagicString(code);
    this.nodes = nodesOf(code, { preserveParens: true });
    this.patternEnds = new Set(this.nodes.filter((node) => "regex" in node).map(({ end }) => end));
  }

  tighten(): void {
    const bodies = new Set(this.nodes.map((node) => "params" in node && node.body));
    for (const node of this.nodes) {
      if (node.type === "UnaryExpression") this.useKeyword(node);
      if (node.type === "MemberExpression") this.guardDivision(node);
      if (node.type === "ForStatement") this.useWhile(node);
      if (node.type === "NewExpression") this.dropNew(node);
      if (ENDS_WITH_SEMICOLON.test(node.type)) this.dropSemicolon(node);
      if (node.type !== "BlockStatement") continue;
      // A function that starts with `return` runs without a variable for its result.
      const isLoneReturn = bodies.has(node) && node.body[0]?.type === "ReturnStatement";
      if (!isLoneReturn) node.body.forEach((statement) => this.splitSequence(statement));
    }
  }

  private textOf({ start, end }: AnyNode): string {
    return this.code.slice(start, end);
  }

  private useKeyword(node: AnyNode): void {
    const keyword = KEYWORD_FOR[this.textOf(node)];
    const space = NAME_CHARACTER.test(this.code[node.start - 1]) ? " " : "";
    if (keyword) this.edited.update(node.start, node.end, space + keyword);
  }

  /** Espruino takes a slash after a keyword for the start of a pattern, even where the keyword names a property. */
  private guardDivision({ end, property }: MemberExpression): void {
    if (this.code[end] === "/" && property.end === end && KEYWORDS.includes(this.textOf(property)))
      this.edited.update(property.start - 1, end, `["${this.textOf(property)}"]`);
  }

  private useWhile({ start, init, test, update, body }: ForStatement): void {
    if (test && !init && !update) this.edited.update(start, test.start, "while(").update(test.end, body.start, ")");
  }

  private dropNew(node: AnyNode): void {
    if (WORK_WITHOUT_NEW.some((name) => this.code.startsWith(`new ${name}(`, node.start)))
      this.edited.remove(node.start, node.start + "new ".length);
  }

  /** Whether a line break can stand for the separator at `position`. A word after a pattern would become its flags. */
  private mayBreakAt(position: number): boolean {
    return STARTS_AFRESH.test(this.code.charAt(position + 1)) && !this.patternEnds.has(position);
  }

  private dropSemicolon(node: AnyNode): void {
    const last = node.end - 1;
    // Espruino would return what follows.
    const isBareReturn = node.type === "ReturnStatement" && !node.argument;
    if (this.code[last] === ";" && !isBareReturn && this.mayBreakAt(last)) this.edited.update(last, node.end, "\n");
  }

  private mayStartStatement(expression: Expression): boolean {
    const text = this.textOf(expression);
    return STARTS_AFRESH.test(text) && !DECLARING_WORD.test(text);
  }

  /** Makes `a(),b()` two statements, and moves `a()` out of `return a(),b` and `if(a(),b)`. */
  private splitSequence(statement: Statement): void {
    const sequence = leadingSequence(statement);
    if (!sequence) return;
    const steps = [...sequence.expressions];
    const opening = this.code.slice(statement.start, sequence.start);
    if (opening) {
      const last = steps.pop()!;
      if (!this.mayStartStatement(steps[0]) || this.patternEnds.has(last.start - 1)) return;
      this.edited
        .remove(statement.start, sequence.start)
        .update(last.start - 1, last.start, `\n${opening.replace(/\w$/, "$& ")}`);
    }
    for (const step of steps.slice(1)) {
      const comma = step.start - 1;
      if (this.mayStartStatement(step) && this.mayBreakAt(comma)) this.edited.update(comma, step.start, "\n");
    }
  }
}

function leadingSequence(statement: Statement): SequenceExpression | undefined {
  const first =
    statement.type === "ExpressionStatement"
      ? statement.expression
      : statement.type === "IfStatement"
        ? statement.test
        : "argument" in statement && statement.argument;
  return first && first.type === "SequenceExpression" ? first : undefined;
}

/** Rewrites minified code to mean the same in fewer bytes once it is pretokenised. */
export function tighten(code: string): MagicString {
  const tightener = new Tightener(code);
  tightener.tighten();
  return tightener.edited;
}
