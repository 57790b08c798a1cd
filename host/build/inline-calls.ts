// The minifier moves a function with one caller to that call, and leaves `function(){…}()`. As plain statements, the
// same takes fewer bytes, is read once instead of twice, and saves about 15 blocks of RAM while it runs.
import type {
  AnyNode,
  BlockStatement,
  CallExpression,
  Expression,
  FunctionExpression,
  Identifier,
  Pattern,
  ReturnStatement,
  Statement,
  VariableDeclaration,
} from "acorn";
import { childrenOf, descendantsOf, isFunction, made, needsOwnCall } from "./syntax-tree.js";

type InstantCall = CallExpression & { callee: FunctionExpression };

/** Where a statement stands in its function. */
interface Place {
  /** Nothing runs after it. */
  isLast: boolean;
  /** Variables that are declared here last no longer than they would in a block of their own. */
  isOpen: boolean;
}

/** The firmware passes these to code that the host runs too. */
const FIXED_GLOBALS = ["E", "Graphics"];
const MIDWAY: Place = { isLast: false, isOpen: false };

/** A node and all in it, but not what is in other functions. */
function ownNodesOf(node: AnyNode): AnyNode[] {
  return [node, ...(isFunction(node) ? [] : childrenOf(node).flatMap(ownNodesOf))];
}

function returnsOf({ callee }: InstantCall): ReturnStatement[] {
  return ownNodesOf(callee.body).filter((node) => node.type === "ReturnStatement");
}

function isInstantCall(node: AnyNode, { isOpen }: Place): node is InstantCall {
  if (node.type !== "CallExpression" || !isFunction(node.callee)) return false;
  const { id, params, body } = node.callee;
  if (body.type !== "BlockStatement") return false;
  // Espruino does not keep a function's declaration inside its block.
  const declaresFunction = body.body.some(({ type }) => type === "FunctionDeclaration");
  return !id && node.arguments.length <= params.length && !needsOwnCall(body) && (isOpen || !declaresFunction);
}

const block = (body: Statement[]): BlockStatement => made({ type: "BlockStatement", body });
const effect = (expression: Expression): Statement => made({ type: "ExpressionStatement", expression });
const result = (argument: Expression | null): Statement => made({ type: "ReturnStatement", argument });

function declaration(id: Pattern, init: Expression | null = null): VariableDeclaration {
  return made({
    type: "VariableDeclaration",
    kind: "let",
    declarations: [made({ type: "VariableDeclarator", id, init })],
  });
}

function choice(test: Expression, yes: Statement[], no?: Statement[]): Statement[] {
  return [made({ type: "IfStatement", test, consequent: block(yes), alternate: no ? block(no) : null })];
}

function inPlaceOf(call: InstantCall, statements: Statement[], place: Place): Statement[] {
  const inside = statements.flatMap(descendantsOf);
  const parameters = (call.callee.params as Identifier[]).flatMap((id, index) => {
    const value = call.arguments[index] as Expression | undefined;
    const isIt = (node: AnyNode): node is Identifier => node.type === "Identifier" && node.name === id.name;
    const isAssigned = inside.some(
      (node) =>
        (node.type === "AssignmentExpression" && isIt(node.left)) ||
        (node.type === "UpdateExpression" && isIt(node.argument)),
    );
    if (value?.type !== "Identifier" || !FIXED_GLOBALS.includes(value.name) || isAssigned)
      return declaration(id, value);
    for (const use of inside.filter(isIt)) use.name = value.name;
    return [];
  });
  const all = [...parameters, ...inlineInList(statements, place)];
  return place.isOpen ? all : [block(all)];
}

/** Statements that do what `finish(expression)` does, if a call in it can be inlined. */
function unfold(expression: Expression, finish: typeof effect, place: Place): Statement[] | undefined {
  const isEffect = finish === effect;
  const nested = { isLast: place.isLast, isOpen: false };
  if (expression.type === "SequenceExpression") {
    const last = expression.expressions.length - 1;
    const steps = expression.expressions.map((step, index) => (index < last ? effect(step) : finish(step)));
    const inlined = inlineInList(steps, place);
    return inlined.every((statement, index) => statement === steps[index]) ? undefined : inlined;
  }
  if (expression.type === "ConditionalExpression") {
    const { test, consequent, alternate } = expression;
    const [yes, no] = [unfold(consequent, finish, nested), unfold(alternate, finish, nested)];
    return (yes || no) && choice(test, yes ?? [finish(consequent)], no ?? [finish(alternate)]);
  }
  if (isEffect && expression.type === "LogicalExpression" && expression.operator === "&&") {
    const yes = unfold(expression.right, finish, nested);
    return yes && choice(expression.left, yes);
  }
  if (isEffect && expression.type === "UnaryExpression" && expression.operator === "!")
    return unfold(expression.argument, finish, place);
  if (
    isEffect &&
    expression.type === "AssignmentExpression" &&
    expression.operator === "=" &&
    expression.left.type === "Identifier"
  )
    return unfoldInto(expression.left, expression.right);
  const isReturned = finish === result;
  const here = isReturned ? place : { ...place, isOpen: place.isOpen && place.isLast };
  if (!isInstantCall(expression, here)) return undefined;
  const { body } = expression.callee.body;
  const returns = returnsOf(expression);
  const last = body.at(-1);
  if (isReturned)
    return inPlaceOf(expression, place.isLast || last === returns.at(-1) ? body : [...body, result(null)], here);
  if (isEffect)
    return returns.every(({ argument }) => place.isLast && !argument) ? inPlaceOf(expression, body, here) : undefined;
  if (returns.length !== 1 || last !== returns[0] || !returns[0].argument) return undefined;
  return inPlaceOf(expression, [...body.slice(0, -1), finish(returns[0].argument)], here);
}

/** The same for an assignment to a variable. */
function unfoldInto(variable: Identifier, value?: Expression | null): Statement[] | undefined {
  const assign = (right: Expression): Statement =>
    effect(made({ type: "AssignmentExpression", operator: "=", left: { ...variable }, right }));
  return value?.type === "CallExpression" ? unfold(value, assign, MIDWAY) : undefined;
}

function inlineInDeclaration(statement: VariableDeclaration): Statement[] {
  const parts = statement.declarations.map(({ id, init }) => {
    const inlined = unfoldInto(id as Identifier, init);
    return inlined && [declaration(id), ...inlined];
  });
  if (statement.kind === "var" || !parts.some(Boolean)) return [statement];
  return statement.declarations.flatMap((one, index) => parts[index] ?? [{ ...statement, declarations: [one] }]);
}

function inlineIn(statement: Statement, place: Place): Statement[] {
  const inBranch = (branch: Statement, isLast: boolean): Statement => {
    const inlined = inlineIn(branch, { isLast, isOpen: false });
    return inlined.length === 1 ? inlined[0] : block(inlined);
  };
  if (statement.type === "ExpressionStatement") return unfold(statement.expression, effect, place) ?? [statement];
  if (statement.type === "ReturnStatement")
    return (statement.argument && unfold(statement.argument, result, place)) ?? [statement];
  if (statement.type === "VariableDeclaration") return inlineInDeclaration(statement);
  if (statement.type === "BlockStatement") statement.body = inlineInList(statement.body, { ...place, isOpen: false });
  if (statement.type === "IfStatement") {
    statement.consequent = inBranch(statement.consequent, place.isLast);
    statement.alternate &&= inBranch(statement.alternate, place.isLast);
    if (statement.test.type !== "SequenceExpression") return [statement];
    const steps = statement.test.expressions;
    return [...inlineInList(steps.slice(0, -1).map(effect), MIDWAY), { ...statement, test: steps.at(-1)! }];
  }
  return [statement];
}

function inlineInList(statements: Statement[], place: Place): Statement[] {
  return statements.flatMap((statement, index) =>
    inlineIn(statement, index === statements.length - 1 ? place : MIDWAY),
  );
}

/** Inlines the functions that are called where they stand. No two variables of the program may have the same name. */
export function inlineCalls(node: AnyNode): void {
  if (isFunction(node)) {
    const statements = node.body.type === "BlockStatement" ? node.body.body : [result(node.body)];
    // A closure that is made earlier would keep the new variables alive.
    const isOpen = !statements.slice(0, -1).flatMap(ownNodesOf).some(isFunction);
    const inlined = inlineInList(statements, { isLast: true, isOpen });
    if (node.body.type === "BlockStatement" || inlined[0] !== statements[0])
      Object.assign(node, { body: block(inlined), expression: false });
  }
  childrenOf(node).forEach(inlineCalls);
}
