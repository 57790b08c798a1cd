// A new variable takes a byte to declare, and a block of RAM. One that is no longer needed takes neither, and lets go of
// its old value when it is given another.
import type { AnyNode, Expression, Identifier, Statement, VariableDeclaration, VariableDeclarator } from "acorn";
import { analyze, type Scope, type Variable } from "eslint-scope";
import type { Program } from "estree";
import { childrenOf, descendantsOf, isFunction, isLoop, made, parentsOf } from "./syntax-tree.js";

/** A variable, and the moment after which nothing reads it. Moments count the nodes as they finish. */
interface Slot {
  variable: Variable;
  lastUse: number;
}

function firstNameIn(value?: AnyNode | null): string | undefined {
  if (value?.type === "BinaryExpression") return firstNameIn(value.left);
  return value?.type === "Identifier" ? value.name : undefined;
}

class Reuser {
  private readonly parents: Map<AnyNode, AnyNode>;
  private readonly moments = new Map<unknown, number>();
  private readonly reused = new Set<AnyNode>();

  constructor(private readonly program: AnyNode) {
    this.parents = parentsOf(descendantsOf(program));
    const count = (node: AnyNode): void => {
      childrenOf(node).forEach(count);
      this.moments.set(node, this.moments.size);
    };
    count(program);
  }

  run(): void {
    const { scopes } = analyze(this.program as Program, { ecmaVersion: 2020 });
    // What the bundle's own variables hold stays in RAM for good.
    for (const scope of scopes.filter(({ type, upper }) => type === "function" && upper!.type !== "global"))
      this.reuseIn(scopes.filter(({ variableScope }) => variableScope === scope));
    for (const node of descendantsOf(this.program)) this.dropDeclarations(node);
  }

  /** The nodes that hold `node`, from the inside out, up to and without `outer`. */
  private holdersOf(node: unknown, outer: unknown): AnyNode[] {
    const parent = this.parents.get(node as AnyNode)!;
    return parent === outer ? [] : [parent, ...this.holdersOf(parent, outer)];
  }

  private isCalledAtOnce(node: AnyNode): boolean {
    const parent = this.parents.get(node)!;
    return parent.type === "CallExpression" && parent.callee === node && !("id" in node && node.id);
  }

  private lastUseOf({ scope, identifiers, references }: Variable): number {
    const ends = [...identifiers, ...references.map(({ identifier }) => identifier)].map((use) => {
      const holders = this.holdersOf(use, scope.block);
      if (holders.some((holder) => isFunction(holder) && !this.isCalledAtOnce(holder))) return Infinity;
      // A function's body runs after its arguments, and a loop comes round to its start.
      const outermost = [...holders, scope.block as AnyNode].findLast(
        (holder) => isLoop(holder) || ("callee" in holder && isFunction(holder.callee)),
      );
      return this.moments.get(outermost ?? use)!;
    });
    return Math.max(...ends);
  }

  /** `scopes` are a function's own, and those of its blocks. */
  private reuseIn(scopes: Scope[]): void {
    const [own] = scopes;
    if (own.set.get("arguments")?.references.length) return;
    const makesClosures = scopes.some(({ childScopes }) => childScopes.some((child) => !scopes.includes(child)));
    const slots: Slot[] = [];
    const inOrder = scopes
      .flatMap(({ variables }) => variables.filter(({ defs }) => defs.length === 1))
      .sort((a, b) => this.moments.get(a.identifiers[0])! - this.moments.get(b.identifiers[0])!);
    for (const variable of inOrder) {
      const [definition] = variable.defs;
      const lastUse = this.lastUseOf(variable);
      if (definition.type === "Parameter") slots.push({ variable, lastUse });
      if (definition.type !== "Variable" || definition.parent.kind === "var") continue;
      const declarator = definition.node as VariableDeclarator;
      // Later steps know a function by the variable that it starts.
      if (declarator.init && isFunction(declarator.init)) continue;
      const holders = this.holdersOf(declarator, own.block);
      const isLoopItem = /^For(Of|In)/.test(holders[1].type);
      const isCapturedInLoop = lastUse === Infinity && holders.some(isLoop);
      const start = this.moments.get(isLoopItem ? (holders[1] as { right: Expression }).right : declarator)!;
      // A closure would keep the value of a block's variable alive after the block.
      const isInReach = ({ scope }: Variable): boolean =>
        scope === variable.scope || (!makesClosures && [own.block, ...holders].includes(scope.block as AnyNode));
      const spare = slots.filter((slot) => slot.lastUse < start && isInReach(slot.variable));
      // `a=a` then goes, and `a=a+1` becomes `a+=1`.
      const free = spare.find((slot) => slot.variable.name === firstNameIn(declarator.init)) ?? spare.at(-1);
      const isAlone = isLoop(holders[1]) && definition.parent.declarations.length === 1;
      const mayMove = (declarator.init || isLoopItem) && (holders[1].type === "BlockStatement" || isAlone);
      if (!free || isCapturedInLoop || !mayMove) {
        slots.push({ variable, lastUse });
        continue;
      }
      free.lastUse = lastUse;
      this.merge(variable, free.variable);
    }
  }

  private merge(variable: Variable, into: Variable): void {
    for (const use of [...variable.identifiers, ...variable.references.map(({ identifier }) => identifier)])
      use.name = into.name;
    this.reused.add(variable.defs[0].node);
    const [definition] = into.defs;
    if (definition.type === "Variable") definition.parent.kind = "let";
  }

  private statementsFor(declaration: VariableDeclaration): Statement[] {
    return declaration.declarations.map((declarator): Statement => {
      if (!this.reused.has(declarator)) return { ...declaration, declarations: [declarator] };
      const expression = made({
        type: "AssignmentExpression",
        operator: "=",
        left: declarator.id,
        right: declarator.init!,
      });
      return made({ type: "ExpressionStatement", expression });
    });
  }

  private dropDeclarations(node: AnyNode): void {
    const isChanged = (inner?: AnyNode | null): inner is VariableDeclaration =>
      inner?.type === "VariableDeclaration" && inner.declarations.some((one) => this.reused.has(one));
    if (node.type === "BlockStatement")
      node.body = node.body.flatMap((inner) => (isChanged(inner) ? this.statementsFor(inner) : [inner]));
    if ((node.type === "ForOfStatement" || node.type === "ForInStatement") && isChanged(node.left))
      node.left = node.left.declarations[0].id as Identifier;
    if (node.type === "ForStatement" && isChanged(node.init))
      node.init = (this.statementsFor(node.init)[0] as { expression: Expression }).expression;
  }
}

/** Puts variables in the place of earlier ones. No two variables of the program may have the same name. */
export function reuseVariables(program: AnyNode): void {
  new Reuser(program).run();
}
