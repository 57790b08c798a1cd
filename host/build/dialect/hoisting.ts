import type { Rule, Scope } from "eslint";

type Node = Rule.Node;

function isFunction(node: Node): boolean {
  return /^(FunctionDeclaration|FunctionExpression|ArrowFunctionExpression)$/.test(node.type);
}

/** The outermost function around `node` that lies inside `body`. */
function outermostFunction(node: Node, body: unknown): Node | undefined {
  let found: Node | undefined;
  for (let above: Node | null = node.parent; above && above !== body; above = above.parent) {
    if (isFunction(above)) found = above;
  }
  return found;
}

/** Espruino makes a name only on reaching its declaration. This follows calls to find a use that may come sooner. */
export const noHoisting: Rule.RuleModule = {
  meta: { schema: [] },
  create(context: Rule.RuleContext): Rule.RuleListener {
    const source = context.sourceCode;

    function namedBy(func: Node): Scope.Variable | undefined {
      if (func.type === "FunctionDeclaration") return source.getDeclaredVariables(func)[0];
      return func.parent?.type === "VariableDeclarator" ? source.getDeclaredVariables(func.parent)[0] : undefined;
    }

    /** The earliest place in `body` from which this use can run. A function without a name may run at once. */
    function earliestRun(use: Node, body: unknown, followed: Set<Scope.Variable>): number {
      const func = outermostFunction(use, body);
      const name = func && namedBy(func);
      if (!name) return use.range![0];
      if (followed.has(name)) return Infinity;
      followed.add(name);
      return Math.min(
        ...name.references
          .filter((call) => !call.init)
          .map((call) => earliestRun(call.identifier as Node, body, followed)),
      );
    }

    function check(variable: Scope.Variable): void {
      const definition = variable.defs[0];
      const isHoisted =
        definition?.node.type === "FunctionDeclaration"
          ? definition.type === "FunctionName"
          : definition?.type === "Variable" && definition.parent.kind === "var";
      if (!isHoisted) return;
      const body = variable.scope.variableScope.block;
      for (const { identifier } of variable.references) {
        if (earliestRun(identifier as Node, body, new Set()) < definition.node.range[0]) {
          context.report({
            node: identifier,
            message: `Espruino does not hoist, and ${variable.name} can be used before its declaration`,
          });
        }
      }
    }

    return {
      "Program:exit": (): void => source.scopeManager.scopes.flatMap((scope) => scope.variables).forEach(check),
    };
  },
};
