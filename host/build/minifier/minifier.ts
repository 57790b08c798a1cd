import type { Plugin, SourceMapInput } from "rollup";
import { minify_sync, type CompressOptions, type MinifyOptions } from "terser";
import { editPlugin } from "../edit-plugin.js";
import { addAliases } from "./aliases.js";
import { guardCalls } from "./guard-calls.js";
import { packMessages } from "./pack-messages.js";
import { reservedProperties, shortPropertyNames, TAKEN_NAMES } from "./property-names.js";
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
  // A call that moves into the arguments of another takes twice the stack.
  collapse_vars: false,
  hoist_funs: false,
  hoist_vars: false,
  // A statement that starts with a name needs no semicolon before it.
  lhs_constants: false,
};

function terse(code: string, options: MinifyOptions): Rendered {
  // From 2020 on, the minifier may write `?.`.
  const result = minify_sync(code, { ecma: 2015, sourceMap: true, ...options });
  return { code: result.code!, map: result.decoded_map as SourceMapInput };
}

function compressor(): Plugin {
  return {
    name: "shelfink-compress",
    renderChunk: (code: string): Rendered =>
      terse(code, {
        compress: { ...COMPRESSION, passes: 2 },
        mangle: { reserved: TAKEN_NAMES },
        format: { keep_quoted_props: true, shorthand: false },
      }),
  };
}

function shorten(code: string, reserved: string[]): Rendered {
  // Terser's cache puts a $ before each key.
  const props = Object.fromEntries([...shortPropertyNames(code, reserved)].map(([name, short]) => [`$${name}`, short]));
  return terse(code, {
    nameCache: { props: { props } },
    // This only unwraps a function that is one expression. The marks that keep others in place are gone by now.
    compress: {
      ...COMPRESSION,
      inline: 1,
      unsafe_methods: true,
      sequences: false,
      reduce_vars: false,
    },
    // A name of up to four characters takes one block of RAM, and a longer one two.
    mangle: { reserved: TAKEN_NAMES, properties: { builtins: true, keep_quoted: "strict", reserved } },
    format: { ascii_only: true },
  });
}

/** The steps that make a bundle small, in their order. */
export function minifier(): Plugin[] {
  const reserved = reservedProperties();
  return [
    compressor(),
    editPlugin("pack-messages", packMessages),
    editPlugin("aliases", (code) => addAliases(code, reserved)),
    editPlugin("use-arrows", useArrows),
    editPlugin("guard-calls", guardCalls),
    { name: "shelfink-shorten", renderChunk: (code: string): Rendered => shorten(code, reserved) },
    editPlugin("tighten", tighten),
  ];
}
