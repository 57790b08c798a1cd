import type { AnyNode } from "acorn";
import { analyze } from "eslint-scope";
import type { Program } from "estree";
import type { Plugin, SourceMapInput } from "rollup";
import { minify_sync, type CompressOptions, type MinifyOptions, type ParseOptions } from "terser";
import { addAliases } from "./aliases.js";
import { isBench } from "./bench-chunk.js";
import { editPlugin } from "./edit-plugin.js";
import { flattenLoops } from "./flatten-loops.js";
import { guardCalls } from "./guard-calls.js";
import { inlineCalls } from "./inline-calls.js";
import { packMessages } from "./pack-messages.js";
import { reservedProperties, shortPropertyNames, TAKEN_NAMES } from "./property-names.js";
import { reuseVariables } from "./reuse-variables.js";
import { shareArguments } from "./share-arguments.js";
import { markLongBodies } from "./skip-bodies.js";
import { standAlone } from "./stand-alone.js";
import { nodesOf } from "./syntax-tree.js";
import { tighten } from "./tighten.js";
import { useArrows } from "./use-arrows.js";

interface Rendered {
  code: string;
  map: SourceMapInput;
}

// A function that is used once moves to its use, where it holds RAM only while it runs. Moving declarations or bodies
// about would lean on hoisting.
const COMPRESSION: CompressOptions = {
  properties: false,
  pure_getters: true,
  reduce_funcs: true,
  inline: false,
  hoist_funs: false,
  hoist_vars: false,
  // A statement that starts with a name needs no semicolon before it.
  lhs_constants: false,
};

function terse(code: string | AnyNode, options: MinifyOptions): Rendered {
  // From 2020 on, the minifier may write `?.`.
  const result = minify_sync(code as string, { ecma: 2015, sourceMap: true, ...options });
  return { code: result.code!, map: result.map as string };
}

function compressor(): Plugin {
  return {
    name: "shelfink-compress",
    renderChunk: (code: string): Rendered =>
      terse(code, {
        compress: { ...COMPRESSION, passes: 3 },
        mangle: { reserved: TAKEN_NAMES },
        format: { keep_quoted_props: true, shorthand: false },
      }),
  };
}

/** Rewrites a script's syntax tree, in which each variable has been given a name of its own. */
export function restructure(code: string, rewrite: (program: AnyNode) => void): Rendered {
  const [program] = nodesOf(code, { locations: true, sourceFile: "0" });
  const variables = analyze(program as Program, { ecmaVersion: 2020 })
    .scopes.slice(1)
    .flatMap(({ variables }) => variables);
  variables.forEach(({ defs, identifiers, references }, index) => {
    if (defs.length === 0) return;
    for (const use of [...identifiers, ...references.map(({ identifier }) => identifier)]) use.name = `$${index}`;
  });
  rewrite(program);
  return terse(program, {
    parse: { spidermonkey: true } as ParseOptions,
    compress: false,
    mangle: false,
    format: { keep_quoted_props: true, shorthand: false },
  });
}

function restructurer(name: string, ...rewrites: ((program: AnyNode) => void)[]): Plugin {
  const rewriteAll = (program: AnyNode): void => rewrites.forEach((rewrite) => rewrite(program));
  return { name: `shelfink-${name}`, renderChunk: (code: string): Rendered => restructure(code, rewriteAll) };
}

function shorten(code: string, names: Map<string, string>, reserved: string[]): Rendered {
  // Terser's cache puts a $ before each key.
  const props = Object.fromEntries([...names].map(([name, short]) => [`$${name}`, short]));
  return terse(code, {
    nameCache: { props: { props } },
    // This only unwraps a function that is one expression. The marks that keep others in place are gone by now.
    compress: {
      ...COMPRESSION,
      inline: 1,
      unsafe_methods: true,
      sequences: false,
      reduce_vars: false,
      collapse_vars: false,
    },
    // A name of up to four characters takes one block of RAM, and a longer one two.
    mangle: { reserved: TAKEN_NAMES, properties: { builtins: true, keep_quoted: "strict", reserved } },
    format: { ascii_only: true },
  });
}

/** The image and the bench file must agree on the short names of properties. */
function shortener(reserved: string[]): Plugin {
  const scripts = new Map<string, string>();
  let giveNames: (names: Map<string, string>) => void;
  let names: Promise<Map<string, string>>;
  return {
    name: "shelfink-shorten",
    renderStart(): void {
      scripts.clear();
      names = new Promise((resolve) => (giveNames = resolve));
    },
    // Rollup renders chunks side by side, so each can wait here until the properties of all have been counted.
    async renderChunk(code, { fileName }, _, { chunks }): Promise<Rendered> {
      scripts.set(fileName, code);
      const imageFirst = Object.values(chunks).sort((a, b) => Number(isBench(a)) - Number(isBench(b)));
      if (scripts.size === imageFirst.length) {
        const inOrder = imageFirst.map((chunk) => scripts.get(chunk.fileName)!);
        giveNames(shortPropertyNames(inOrder, reserved));
      }
      return shorten(code, await names, reserved);
    },
  };
}

/** The steps that make a bundle small, in their order. */
export function minifier(): Plugin[] {
  const reserved = reservedProperties();
  return [
    compressor(),
    editPlugin("share-arguments", shareArguments),
    restructurer("inline-calls", inlineCalls),
    restructurer("reuse-variables", reuseVariables),
    restructurer("flatten-loops", flattenLoops),
    editPlugin("pack-messages", packMessages, (chunk) => !isBench(chunk)),
    editPlugin("aliases", (code) => addAliases(code, reserved)),
    restructurer("stand-alone", standAlone, useArrows),
    editPlugin("guard-calls", guardCalls),
    shortener(reserved),
    editPlugin("tighten", tighten),
    editPlugin("skip-bodies", markLongBodies, (chunk) => !isBench(chunk)),
  ];
}
