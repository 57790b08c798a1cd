import type { AnyNode, ImportDeclaration, Program } from "acorn";
import MagicString from "magic-string";
import type { Plugin, PluginContext, TransformResult } from "rollup";
import { withMap } from "../edit-plugin.js";
import { childrenOf } from "../syntax-tree.js";

const PLAIN_NODES = ["Literal", "UnaryExpression", "BinaryExpression"];
const COMPOUND_NODES = ["ObjectExpression", "ArrayExpression", "Property"];

/** The exported constants of a module, as code that stands alone. Objects count only where they never change. */
function constantsOf(code: string, program: Program, withObjects: boolean): Map<string, string> {
  const known = new Map([["undefined", "undefined"]]);
  const exported = new Map<string, string>();
  const textOf = (node: AnyNode): string | undefined => {
    if (node.type === "Identifier") return known.has(node.name) ? `(${known.get(node.name)})` : undefined;
    const isAllowed = PLAIN_NODES.includes(node.type) || (withObjects && COMPOUND_NODES.includes(node.type));
    if (!isAllowed || "regex" in node) return undefined;
    const text = new MagicString(code);
    for (const child of node.type === "Property" ? [node.value] : childrenOf(node)) {
      const inner = textOf(child);
      if (inner === undefined) return undefined;
      text.update(child.start, child.end, inner);
    }
    return text.slice(node.start, node.end);
  };
  for (const statement of program.body) {
    const declaration = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
    if (declaration?.type !== "VariableDeclaration" || declaration.kind !== "const") continue;
    for (const { id, init } of declaration.declarations) {
      const text = textOf(init!);
      if (id.type !== "Identifier" || text === undefined) continue;
      known.set(id.name, text);
      if (declaration !== statement) exported.set(id.name, text);
    }
  }
  return exported;
}

/**
 * Gives each module its own copy of the constants that it imports. Otherwise one number would bring another phase's
 * module into RAM, and the minifier could not fold it.
 */
export function copyConstants(holdsOnlyConstants: (id: string) => boolean): Plugin {
  const byModule = new Map<string, Map<string, string>>();
  const constantsFor = async (
    context: PluginContext,
    { source }: ImportDeclaration,
    importer: string,
  ): Promise<Map<string, string> | undefined> => {
    const resolved = await context.resolve(source.value as string, importer);
    if (!resolved) return undefined;
    const { id, code, ast } = await context.load(resolved);
    if (!byModule.has(id)) byModule.set(id, constantsOf(code!, ast as Program, holdsOnlyConstants(id)));
    return byModule.get(id);
  };
  return {
    name: "shelfink-copy-constants",
    buildStart: (): void => byModule.clear(),
    async transform(code: string, id: string): Promise<TransformResult> {
      const edited = new MagicString(code);
      for (const node of (this.parse(code) as Program).body) {
        if (node.type !== "ImportDeclaration") continue;
        const constants = await constantsFor(this, node, id);
        for (const specifier of node.specifiers) {
          if (specifier.type !== "ImportSpecifier" || specifier.imported.type !== "Identifier") continue;
          const text = constants?.get(specifier.imported.name);
          if (text === undefined) continue;
          // Rollup drops the import, which nothing uses under this name.
          edited.update(specifier.start, specifier.end, `${specifier.imported.name} as $${specifier.local.name}`);
          edited.appendRight(node.end, `const ${specifier.local.name} = ${text};`);
        }
      }
      return edited.hasChanged() ? withMap(edited) : null;
    },
  };
}
