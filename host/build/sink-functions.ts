import { parse } from "acorn";
import { analyze, type Reference, type Scope, type ScopeManager, type Variable } from "eslint-scope";
import type { BlockStatement, CallExpression, ExpressionStatement, FunctionDeclaration, Node, Program } from "estree";
import MagicString from "magic-string";
import type { Plugin } from "rollup";
import { editPlugin } from "./edit-plugin.js";

/** The end of a comment that marks the function after it as a home, or the variable after it as free to move. */
const MARK = /@(ownsHelpers|standsAlone|startsAfresh)\s*\*\/\s*$/;
const LONGEST_MARK = 40;
const PLAIN_CONSTANT = /^const [\w$]+ = ([-\dxa-f /]+|"[^"]*"|Math\.\w+);$/;

/** A script that is one call of a function, whose statements each declare one name at most. */
class Bundle {
  readonly edited: MagicString;
  private readonly scopes: ScopeManager;
  private readonly scope: Scope;
  private readonly call: CallExpression;
  private readonly statements: Node[];
  /** The marked function that each moved statement goes into. */
  private readonly homes = new Map<Node, FunctionDeclaration>();

  constructor(private readonly code: string) {
    const program = parse(code, { ecmaVersion: "latest", ranges: true }) as unknown as Program;
    this.edited = new MagicString(code);
    this.scopes = analyze(program, { ecmaVersion: 2020 });
    [this.scope] = this.scopes.globalScope!.childScopes;
    this.call = (program.body[0] as ExpressionStatement).expression as CallExpression;
    this.statements = ((this.scope.block as FunctionDeclaration).body as BlockStatement).body;
  }

  sink(): void {
    // Espruino does not hoist, so users come after what they use, and find their homes first.
    for (const variable of this.declared.toReversed()) this.findHome(variable);
    for (const [statement, home] of [...this.homes].reverse())
      this.edited.move(...statement.range!, home.body.range![0] + 1);
    for (const variable of this.declared) {
      if (this.markOf(this.statementOf(variable)) === "standsAlone") this.moveOut(variable);
    }
  }

  private get declared(): Variable[] {
    return this.scope.variables.filter(({ defs }) => defs.length > 0);
  }

  private statementAround({ range }: Node): Node {
    return this.statements.find((statement) => statement.range![1] >= range![1])!;
  }

  private statementOf(variable: Variable): Node {
    return this.statementAround(variable.identifiers[0]);
  }

  private markOf({ range }: Node): string | undefined {
    return MARK.exec(this.code.slice(Math.max(0, range![0] - LONGEST_MARK), range![0]))?.[1];
  }

  /** The marked function in which a reference will end up, if any. */
  private placeOf({ identifier }: Reference): FunctionDeclaration | undefined {
    const statement = this.statementAround(identifier as Node);
    const isHome = statement.type === "FunctionDeclaration" && this.markOf(statement);
    return isHome ? statement : this.homes.get(statement);
  }

  private findHome(variable: Variable): void {
    const own = this.statementOf(variable);
    const isOwn = ({ identifier }: Reference): boolean => this.statementAround(identifier as Node) === own;
    const [home, ...others] = new Set(variable.references.filter((use) => !isOwn(use)).map((use) => this.placeOf(use)));
    // A variable that moved unasked would lose its value between calls.
    const mayMove = own.type === "FunctionDeclaration" ? !this.markOf(own) : this.markOf(own) === "startsAfresh";
    if (!home || others.length > 0 || !mayMove) return;
    const needs = this.declared.filter((other) => other === variable || other.references.some(isOwn));
    if (!needs.some(({ name }) => this.scopes.acquire(home)!.set.has(name))) this.homes.set(own, home);
  }

  /** Makes a function an argument of the bundle's own. What it shares with the rest is copied, or passed to it. */
  private moveOut(variable: Variable): void {
    const home = this.statementOf(variable) as FunctionDeclaration;
    const passed: string[] = [];
    for (const other of this.declared) {
      const statement = this.statementOf(other);
      if (this.homes.get(statement) === home || !other.references.some((use) => this.placeOf(use) === home)) continue;
      const declaration = this.code.slice(...statement.range!);
      if (PLAIN_CONSTANT.test(declaration)) this.edited.appendLeft(home.body.range![0] + 1, declaration);
      else if (!declaration.startsWith("let")) passed.push(other.name);
      else throw new Error(`${variable.name} stands alone, so it cannot share the variable ${other.name}`);
    }
    const list = passed.map((name) => `${name},`).join("");
    for (const { identifier, from } of variable.references) {
      for (let scope = from; scope !== this.scope; scope = scope.upper!) {
        const hidden = passed.find((name) => scope.set.has(name));
        if (hidden) throw new Error(`a call of ${variable.name} must pass it ${hidden}, which is hidden there`);
      }
      this.edited.appendLeft(identifier.range![0], "/*@__NOINLINE__*/").appendLeft(identifier.range![1] + 1, list);
    }
    this.edited.appendLeft(home.id.range![1] + 1, list);
    this.edited.appendLeft(this.code.indexOf(")", this.scope.block.range![0]), `${variable.name},`);
    this.edited.appendLeft(home.range![1], ",").move(...home.range!, this.call.range![1] - 1);
  }
}

/** Moves what only a marked function needs to the inside of it. docs/development.md explains the marks. */
export function sinkFunctions(code: string): MagicString {
  const bundle = new Bundle(code);
  bundle.sink();
  return bundle.edited;
}

/**
 * A function takes about seven blocks of RAM from when its declaration runs, and up to four more for the scopes around
 * it. Inside its caller, it takes them only while that runs. The minifier does the same by itself, but only for a
 * function that is called from one place.
 */
export function functionSinker(): Plugin {
  return editPlugin("sink-functions", sinkFunctions);
}
