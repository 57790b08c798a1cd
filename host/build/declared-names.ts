import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Node } from "typescript";
import { cached } from "../cache/cache.js";
import { ownPath } from "../files.js";

/** These name everything that the firmware shares with Espruino or with its users. */
const BOUNDARY_FILES = ["api.ts", "types/globals.d.ts", "types/language.d.ts", "types/natives.ts"];

interface Names {
  globals: string[];
  properties: string[];
}

function namesIn(texts: string[]): Names {
  const ts: typeof import("typescript") = createRequire(import.meta.url)("typescript");
  const globals: string[] = [];
  const properties: string[] = [];
  const visit = (node: Node): void => {
    if (ts.isVariableDeclaration(node) || ts.isFunctionDeclaration(node)) globals.push(node.name!.getText());
    if (ts.isPropertySignature(node) || ts.isMethodSignature(node)) properties.push(node.name.getText());
    node.forEachChild(visit);
  };
  for (const text of texts) visit(ts.createSourceFile("names.ts", text, ts.ScriptTarget.Latest, true));
  return { globals, properties };
}

/** The globals and the properties that the firmware's type library and public interface declare. */
export function declaredNames(): Names {
  const texts = BOUNDARY_FILES.map((file) => readFileSync(ownPath("firmware", file), "utf8"));
  return cached({ code: import.meta.url, inputs: texts }, () => namesIn(texts));
}
