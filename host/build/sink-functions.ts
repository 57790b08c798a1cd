import { parse } from "acorn";
import { analyze, type Reference, type Scope, type ScopeManager, type Variable } from "eslint-scope";
import type { BlockStatement, FunctionDeclaration, Node, Program } from "estree";
import MagicString from "magic-string";
import type { Plugin } from "rollup";
import { editPlugin } from "./edit-plugin.js";
import { STANDS_ALONE } from "./stand-alone.js";

/** The end of a comment that marks the function after it as a home, or the variable after it as free to move. */
const MARK = /@(ownsHelpers|standsAlone|startsAfresh)\s*\*\/\s*$/;
const LONGEST_MARK = 40;
const PLAIN_CONSTANT = /^const [\w$]+ = ([-\dxa-f /]+|"[^"]*"|Math\.\w+|[A-Z\d_]+);$/;

/** A script that is one call of a function, whose statements each declare one name at most. */
class Bundle {
  readonly edited: MagicString;
  private readonly scopes: ScopeManager;
  private readonly scope: Scope;
  private readonly statements: Node[];
  /** The marked function that each moved statement goes into. */
  private readonly homes = new Map<Node, FunctionDeclaration>();

  constructor(private readonly code: string) {
    const program = parse(code, { ecmaVersion: "latest", ranges: true }) as unknown as Program;
    this.edited = new MagicString(code);
    this.scopes = analyze(program, { ecmaVersion: 2020 });
    [this.scope] = this.scopes.globalScope!.childScopes;
    this.statements = ((this.scope.block as FunctionDeclaration).body as BlockStatement).body;
  }

  sink(): void {
    // Espruino does not hoist, so users come after what they use, and find their homes first.
    for (const variable of this.declared.toReversed()) this.findHome(variable);
    for (const [statement, home] of [...this.homes].reverse())
      this.edited.move(...statement.range!, home.body.range![0] + 1);
    for (const variable of this.declared) {
      if (this.markOf(this.statementOf(variable)) === "standsAlone") this.setApart(variable);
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

  /** The marked functions in which a statement will end up, from the inside out. */
  private placesOf(statement?: Node): FunctionDeclaration[] {
    if (!statement) return [];
    const outer = this.placesOf(this.homes.get(statement));
    return statement.type === "FunctionDeclaration" && this.markOf(statement) ? [statement, ...outer] : outer;
  }

  private placesOfUse({ identifier }: Reference): FunctionDeclaration[] {
    return this.placesOf(this.statementAround(identifier as Node));
  }

  private mayMove(statement: Node, home: FunctionDeclaration): boolean {
    const mark = this.markOf(statement);
    // A variable that moved unasked would lose its value between calls.
    if (statement.type !== "FunctionDeclaration")
      return mark === "startsAfresh" || PLAIN_CONSTANT.test(this.code.slice(...statement.range!));
    return !mark || (mark === "ownsHelpers" && this.markOf(home) === "standsAlone");
  }

  private findHome(variable: Variable): void {
    const own = this.statementOf(variable);
    const isOwn = ({ identifier }: Reference): boolean => this.statementAround(identifier as Node) === own;
    const [first = [], ...others] = variable.references
      .filter((use) => !isOwn(use))
      .map((use) => this.placesOfUse(use));
    const home = first.find((place) => others.every((places) => places.includes(place)) && this.mayMove(own, place));
    if (!home) return;
    const needs = this.declared.filter((other) => other === variable || other.references.some(isOwn));
    if (!needs.some(({ name }) => this.scopes.acquire(home)!.set.has(name))) this.homes.set(own, home);
  }

  /** Marks a function for `standAlone`, which can pass it only values that stay the same. */
  private setApart(variable: Variable): void {
    const home = this.statementOf(variable) as FunctionDeclaration;
    for (const other of this.declared) {
      const statement = this.statementOf(other);
      const isShared =
        !this.placesOf(statement).includes(home) &&
        other.references.some((use) => this.placesOfUse(use).includes(home));
      if (isShared && statement.type === "VariableDeclaration" && statement.kind !== "const")
        throw new Error(`${variable.name} stands alone, so it cannot share the variable ${other.name}`);
    }
    this.edited.update(home.range![0], home.id.range![1], `const ${variable.name} = ${STANDS_ALONE}(function`);
    this.edited.appendLeft(home.range![1], ");");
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
