import { parse } from "acorn";
import { analyze, type Scope, type Variable } from "eslint-scope";
import type { FunctionDeclaration, Program } from "estree";
import MagicString from "magic-string";
import type { Plugin, SourceMapInput } from "rollup";

/** The end of a comment that marks the function after it as a home. */
const MARK = /@ownsHelpers\s*\*\/\s*$/;
const LONGEST_MARK = 40;

/** The scope of the outermost function, below the bundle's own, in which a scope lies. */
function unitOf(scope: Scope, bundle: Scope): Scope | undefined {
  let unit: Scope | undefined;
  for (let inner = scope; inner !== bundle; inner = inner.upper!) if (inner.type === "function") unit = inner;
  return unit;
}

/** In a script that is one function, moves each function that only a marked one needs to the inside of that. */
export function sinkFunctions(code: string): MagicString {
  const program = parse(code, { ecmaVersion: "latest", ranges: true }) as unknown as Program;
  const scopes = analyze(program, { ecmaVersion: 2020 });
  const [bundle] = scopes.globalScope!.childScopes;
  const homes = new Map<Scope | undefined, Scope>();
  const isMarked = ({ block: { range } }: Scope): boolean =>
    MARK.test(code.slice(Math.max(0, range![0] - LONGEST_MARK), range![0]));

  const homeOf = (variable: Variable, own: Scope): Scope | undefined => {
    // One that is passed as a value could outlive the call, and would keep all of its home alive.
    if (variable.references.some(({ identifier }) => code[identifier.range![1]] !== "(")) return undefined;
    const callers = variable.references.map(({ from }) => unitOf(from, bundle)).filter((unit) => unit !== own);
    const [home, ...others] = new Set(callers.map((unit) => (unit && isMarked(unit) ? unit : homes.get(unit))));
    const names = [variable.name, ...own.through.map(({ identifier }) => identifier.name)];
    return others.length > 0 || names.some((name) => home?.set.has(name)) ? undefined : home;
  };

  // Espruino does not hoist, so callers come after what they call, and find their homes first.
  for (const variable of bundle.variables.toReversed()) {
    if (variable.defs[0]?.type !== "FunctionName") continue;
    const own = scopes.acquire(variable.defs[0].node as FunctionDeclaration)!;
    const home = isMarked(own) ? undefined : homeOf(variable, own);
    if (home) homes.set(own, home);
  }
  const edited = new MagicString(code);
  for (const [own, home] of [...homes].reverse()) {
    edited.move(...own!.block.range!, (home.block as FunctionDeclaration).body.range![0] + 1);
  }
  return edited;
}

/**
 * A function takes about seven blocks of RAM from when its declaration runs. Inside its caller, it takes them only
 * while that runs. The minifier does the same by itself, but only for a function that is called from one place.
 */
export function functionSinker(): Plugin {
  return {
    name: "shelfink-sink-functions",
    renderChunk(code: string): { code: string; map: SourceMapInput } {
      const edited = sinkFunctions(code);
      return { code: edited.toString(), map: edited.generateMap({ hires: "boundary" }) };
    },
  };
}
