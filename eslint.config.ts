import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";
import { dialectConfig } from "./host/build/dialect/rules.js";

const RUNS_ON_ESPRUINO = ["firmware/**/*.ts", "examples/layouts/*.ts", "host/simulator/harness/*.ts"];

export default defineConfig(
  { ignores: ["dist", "out"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { files: ["**/*.{js,mjs}"], languageOptions: { globals: globals.node } },
  {
    files: ["{firmware,host}/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  { files: RUNS_ON_ESPRUINO, ...dialectConfig },
  // Strings there are bytes, and `arguments` and `apply` stand in for rest and spread.
  {
    files: RUNS_ON_ESPRUINO,
    rules: { "no-control-regex": "off", "prefer-rest-params": "off", "prefer-spread": "off" },
  },
  {
    files: ["firmware/**"],
    rules: {
      "no-restricted-imports": ["error", { patterns: ["**/host/**", "node:*"] }],
      // There it is Espruino's, which loads from Storage.
      "@typescript-eslint/no-require-imports": "off",
    },
  },
  {
    // The compiler requires these interfaces of a standard library, empty or not.
    files: ["firmware/types/language.d.ts"],
    rules: {
      "@typescript-eslint/no-empty-object-type": "off",
      "@typescript-eslint/no-unsafe-function-type": "off",
      "no-shadow-restricted-names": "off",
    },
  },
);
