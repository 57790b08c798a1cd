import { readFileSync } from "node:fs";
import ts from "typescript";
import { ownPath } from "../files.js";

/** These name everything that the firmware shares with Espruino or with its users. */
const BOUNDARY_FILES = ["api.ts", "types/globals.d.ts", "types/language.d.ts", "types/natives.ts"];

/** The globals and the properties that the firmware's type library and public interface declare. */
export function declaredNames(): { globals: string[]; properties: string[] } {
  const globals: string[] = [];
  const properties: string[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isVariableDeclaration(node) || ts.isFunctionDeclaration(node)) globals.push(node.name!.getText());
    if (ts.isPropertySignature(node) || ts.isMethodSignature(node)) properties.push(node.name.getText());
    node.forEachChild(visit);
  };
  for (const file of BOUNDARY_FILES) {
    visit(ts.createSourceFile(file, readFileSync(ownPath("firmware", file), "utf8"), ts.ScriptTarget.Latest, true));
  }
  return { globals, properties };
}
