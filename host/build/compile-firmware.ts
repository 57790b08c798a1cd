import typescriptPlugin, { type RollupTypescriptOptions } from "@rollup/plugin-typescript";
import type { Plugin } from "rollup";
import { ownPath } from "../files.js";

// The package describes its ES module with CommonJS types, which hides the default export.
const typescript = typescriptPlugin as unknown as (options: RollupTypescriptOptions) => Plugin;

/** Checks the firmware's types, and gives rollup its JavaScript. */
export function compileFirmware(): Plugin {
  return typescript({
    tsconfig: ownPath("firmware", "tsconfig.json"),
    filterRoot: ownPath("firmware"),
    include: ["**/*.ts"],
    noEmitOnError: true,
    sourceMap: true,
    inlineSources: true,
  });
}
