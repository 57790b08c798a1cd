import { createRequire } from "node:module";
import type { Linter } from "eslint";
import { dialectConfig } from "./rules.js";

export interface DialectProblem {
  message: string;
  /** From 1. */
  line: number;
  /** From 0. */
  column: number;
}

/** Finds what Espruino lacks or would run differently in a script. It may use no global but `globals`. */
export function checkDialect(script: string, globals: string[]): DialectProblem[] {
  const asScript: Linter.Config = {
    languageOptions: { sourceType: "script", globals: Object.fromEntries(globals.map((name) => [name, "readonly"])) },
    linterOptions: { noInlineConfig: true },
    rules: { "no-undef": "error" },
  };
  // Loaded here, because an image from the cache has been checked already.
  const eslint: typeof import("eslint") = createRequire(import.meta.url)("eslint");
  return new eslint.Linter()
    .verify(script, [dialectConfig, asScript])
    .map(({ message, line, column }) => ({ message, line, column: column - 1 }));
}
