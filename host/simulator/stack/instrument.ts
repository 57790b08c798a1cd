// Has a script tell `$stack`, a StackGauge, how deep Espruino's parser would be at each call and in each block.
import { parse, type AnyNode, type CallExpression, type NewExpression, type Function as FunctionNode } from "acorn";
import MagicString from "magic-string";
import { childrenOf, isFunction } from "../../build/syntax-tree.js";
import { FRAME, LEAF_BYTES, MEMBER_BYTES } from "./frames.js";

const EXPRESSION = FRAME.expression + FRAME.assignable;
const CALL = FRAME.operand + FRAME.call;

const STATEMENT_FRAMES: Record<string, number> = {
  ExpressionStatement: 0,
  IfStatement: FRAME.if,
  ForStatement: FRAME.for,
  ForInStatement: FRAME.for,
  ForOfStatement: FRAME.for,
  WhileStatement: FRAME.while,
  DoWhileStatement: FRAME.while,
  SwitchStatement: FRAME.switch,
  SwitchCase: 0,
  TryStatement: FRAME.try,
  CatchClause: 0,
  ReturnStatement: FRAME.return,
  ThrowStatement: FRAME.throw,
};

/** How much deeper than a node the parser is while it reads one of the node's children. */
function bytesDownTo(child: AnyNode, node: AnyNode): number {
  const within = (frame: number): number => FRAME.operand + frame + FRAME.assignable;
  if (node.type in STATEMENT_FRAMES) {
    const frame = STATEMENT_FRAMES[node.type];
    if (child.type === "BlockStatement") return frame + FRAME.body + FRAME.block + FRAME.statements;
    return child.type in STATEMENT_FRAMES || child.type === "VariableDeclaration" ? frame : frame + EXPRESSION;
  }
  switch (node.type) {
    case "Program":
    case "BlockStatement":
      return child.type === "BlockStatement" ? FRAME.body + FRAME.block + FRAME.statements : 0;
    case "VariableDeclaration":
      return FRAME.declaration + FRAME.assignable;
    case "AssignmentExpression":
      return child === node.right ? FRAME.assignment : 0;
    case "ConditionalExpression":
      return child === node.test ? 0 : FRAME.conditional + FRAME.assignable;
    case "BinaryExpression":
    case "LogicalExpression":
      return child === node.right ? FRAME.binary : 0;
    case "UnaryExpression":
      return node.operator.length > 1 ? FRAME.operand + FRAME.keyword : FRAME.unary;
    case "ParenthesizedExpression":
      return within(FRAME.brackets);
    case "MemberExpression":
      return child === node.property && node.computed ? within(FRAME.index) : 0;
    case "ArrayExpression":
      return within(FRAME.array);
    case "ObjectExpression":
      return within(FRAME.object);
    case "TemplateLiteral":
      return within(FRAME.template + FRAME.expression);
    case "CallExpression":
    case "NewExpression":
      return child === node.callee ? 0 : frameOf(node) + FRAME.nativeArguments + FRAME.assignable;
    default:
      return 0;
  }
}

function frameOf(call: CallExpression | NewExpression): number {
  return call.type === "NewExpression" ? CALL + FRAME.construct : CALL;
}

/** The deepest that the parser goes in a node, whether it runs it or not. Only a block is passed over unparsed. */
function peakOf(node: AnyNode): number {
  if (isFunction(node)) {
    const body = node.body.type === "BlockStatement" ? LEAF_BYTES : FRAME.assignable + peakOf(node.body);
    return FRAME.operand + FRAME.definition + body;
  }
  const parsed = childrenOf(node).filter(({ type }) => type !== "BlockStatement");
  const own = node.type === "MemberExpression" ? MEMBER_BYTES : LEAF_BYTES;
  return parsed.reduce((peak, child) => Math.max(peak, bytesDownTo(child, node) + peakOf(child)), own);
}

class Instrumenter {
  private readonly edited: MagicString;

  constructor(
    private readonly script: string,
    private readonly firstPlace: number,
  ) {
    this.edited = new MagicString(script);
  }

  run(depth: number): string {
    const program = parse(this.script, { ecmaVersion: "latest", preserveParens: true });
    this.visitChildren(program, depth);
    return `$stack.reach(${depth + peakOf(program)},${this.firstPlace});${this.edited}`;
  }

  private placeOf(node: AnyNode): number {
    return this.firstPlace + node.start;
  }

  private visit(node: AnyNode, depth: number): void {
    if (isFunction(node)) return this.visitFunction(node);
    if (node.type === "BlockStatement" && node.body.length > 0)
      this.edited.appendLeft(node.start + 1, `$stack.reach(${depth + peakOf(node)},${this.placeOf(node.body[0])});`);
    this.visitChildren(node, depth);
    if (node.type === "CallExpression" || node.type === "NewExpression") this.markCall(node, depth + frameOf(node));
  }

  private visitChildren(node: AnyNode, depth: number): void {
    for (const child of childrenOf(node)) this.visit(child, depth + bytesDownTo(child, node));
  }

  private visitFunction({ body }: FunctionNode): void {
    const enter = (peak: number): string => `$stack.enter(${peak},${this.placeOf(body)});try{`;
    const leave = "}finally{$stack.leave()}";
    if (body.type !== "BlockStatement") {
      this.visit(body, EXPRESSION);
      this.edited.prependRight(body.start, `{${enter(EXPRESSION + peakOf(body))}return `);
      this.edited.appendLeft(body.end, `${leave}}`);
      return;
    }
    // Espruino keeps a function that starts with `return` as a bare expression.
    const depth = body.body[0]?.type === "ReturnStatement" ? -FRAME.return : FRAME.statements;
    this.edited.appendLeft(body.start + 1, enter(depth + peakOf(body)));
    this.visitChildren(body, depth);
    this.edited.appendLeft(body.end - 1, leave);
  }

  /** The gauge is told after the last argument has been worked out, since that may make calls of its own. */
  private markCall(call: CallExpression | NewExpression, depth: number): void {
    const { callee, arguments: values } = call;
    const isMethod = callee.type === "MemberExpression";
    const named = isMethod ? callee.property : callee;
    const name = isMethod && !callee.computed ? JSON.stringify(this.copyOf(named)) : this.copyOf(named);
    const patterns = isMethod ? `,${this.copyOf(callee.object)},${this.copyOf(values[0])}` : "";
    const site = `${depth},${this.placeOf(named)},${name}${patterns}`;
    const last = values.at(-1);
    if (!last) {
      if (callee.end < call.end) this.edited.appendLeft(call.end - 1, `...$stack.call([],${site})`);
      return;
    }
    const value = last.type === "SpreadElement" ? last.argument : last;
    this.edited.prependRight(value.start, "$stack.call(").appendLeft(value.end, `,${site})`);
  }

  /** Of a name or a regular expression, which can be read a second time with no effect. */
  private copyOf(node: AnyNode | undefined): string {
    const isPlain = node?.type === "Identifier" || (node?.type === "Literal" && node.regex);
    return isPlain ? this.script.slice(node.start, node.end) : "0";
  }
}

/** The gauge knows each place by its offset in the script plus `firstPlace`. The script itself starts `depth` down. */
export function instrument(script: string, firstPlace: number, depth = 0): string {
  return new Instrumenter(script, firstPlace).run(depth);
}
