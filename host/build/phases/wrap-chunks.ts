// Turns rollup's chunks into functions. A call of one declares the chunk's code, which then stays in RAM for as long as
// anything that it returned is kept.
import { basename } from "node:path";
import type { AnyNode, Identifier, ImportDeclaration, ImportSpecifier, Literal, Program } from "acorn";
import { analyze } from "eslint-scope";
import type * as estree from "estree";
import MagicString from "magic-string";
import type { OutputChunk } from "rollup";
import { nodesOf } from "../syntax-tree.js";

/** `firmware/types/phases.d.ts` declares these two. */
const LOAD_NOW = "loadNow";
export const LOAD_FROM = "loadFrom";
/** Moved to its call, a chunk's code would be read through each time that the code around it runs. */
const STAY_IN_PLACE = "/*@__NOINLINE__*/";

const nameOf = (node: Identifier | Literal): string => (node as Identifier).name;
const fileOf = (source: Literal): string => basename(source.value as string);
const exportsOf = (file: string): string => `$${basename(file, ".js").replace(/\W/g, "_")}`;
const openerOf = (file: string): string => `$open${exportsOf(file)}`;
const importOf = (file: string): string => `import { ${openerOf(file)} } from "./${file}";`;

/** The chunks of one build: the resident one, the phases that it loads, and those that phases share. */
export class Chunks {
  readonly resident: OutputChunk;
  private readonly byFile: Map<string, OutputChunk>;

  constructor(chunks: OutputChunk[]) {
    this.resident = chunks.find(({ isEntry }) => isEntry)!;
    this.byFile = new Map(chunks.map((chunk) => [chunk.fileName, chunk]));
    for (const { fileName, isEntry, imports, dynamicImports } of chunks) {
      if (!isEntry && dynamicImports.length > 0) throw new Error(`only resident code may load a phase: ${fileName}`);
      const phase = imports.find((file) => this.get(file).isDynamicEntry);
      if (phase) throw new Error(`${fileName} imports ${phase}, which is the entry of a phase`);
    }
  }

  get(path: string): OutputChunk {
    return this.byFile.get(basename(path))!;
  }

  /** A chunk as a module for a second bundling, which puts them all in the resident's scope. */
  wrap(chunk: OutputChunk): MagicString {
    const edited = new MagicString(chunk.code);
    const nodes = nodesOf(chunk.code, { sourceType: "module" });
    return chunk === this.resident ? this.callPhases(edited, nodes) : this.makeFunction(chunk, edited, nodes);
  }

  private callPhases(edited: MagicString, nodes: AnyNode[]): MagicString {
    const callerOf = (load: AnyNode): AnyNode | undefined =>
      nodes.find((node) => node.type === "CallExpression" && node.arguments.at(-1) === load);
    for (const load of nodes.filter((node) => node.type === "ImportExpression")) {
      const file = fileOf(load.source as Literal);
      const call = callerOf(load);
      const name = call?.type === "CallExpression" && nameOf(call.callee as Identifier);
      if (name === LOAD_NOW) edited.update(call!.start, call!.end, `${STAY_IN_PLACE}${openerOf(file)}()`);
      else if (name === LOAD_FROM) edited.update(load.start, load.end, openerOf(file));
      else throw new Error(`the import of ${file} must be in ${LOAD_NOW}()`);
    }
    return edited.prepend([...new Set(this.resident.dynamicImports)].map(importOf).join(""));
  }

  private makeFunction(chunk: OutputChunk, edited: MagicString, nodes: AnyNode[]): MagicString {
    const members = this.sharedBy(chunk).length > 0 ? this.readSharedAsMembers(edited, nodes) : undefined;
    let imports = "";
    const exported: string[] = [];
    for (const node of (nodes[0] as Program).body) {
      if (node.type === "ExportNamedDeclaration") {
        const owner = node.source ? `${exportsOf(fileOf(node.source))}.` : "";
        for (const { exported: name, local } of node.specifiers)
          exported.push(`${nameOf(name)}: ${members?.get(nameOf(local)) ?? owner + nameOf(local)}`);
      } else if (node.type !== "ImportDeclaration") continue;
      else if (fileOf(node.source) === this.resident.fileName) imports += chunk.code.slice(node.start, node.end);
      edited.overwrite(node.start, node.end, "");
    }
    // A phase opens each chunk that it needs, once, and hands that to the others.
    const opened = chunk.isDynamicEntry ? this.allSharedBy(chunk) : [];
    const open = (file: string): string =>
      `const ${exportsOf(file)} = ${STAY_IN_PLACE}${openerOf(file)}(${this.sharedBy(this.get(file)).map(exportsOf)});`;
    const parameters = chunk.isDynamicEntry ? [] : this.sharedBy(chunk).map(exportsOf);
    return edited
      .prepend(`export function ${openerOf(chunk.fileName)}(${parameters}) { ${opened.map(open).join("")}`)
      .prepend(imports + opened.map(importOf).join(""))
      .append(`\nreturn { ${exported} }; }`);
  }

  /** Makes each use of what a shared chunk exports a member of its object. Returns those members by their old names. */
  private readSharedAsMembers(edited: MagicString, nodes: AnyNode[]): Map<string, string> {
    const scope = analyze(nodes[0] as estree.Program, { ecmaVersion: 2020, sourceType: "module" }).scopes[1];
    const shorthands = new Set(nodes.map((node) => node.type === "Property" && node.shorthand && node.start));
    const members = new Map<string, string>();
    for (const { name, defs, references } of scope.variables) {
      if (defs[0].type !== "ImportBinding") continue;
      const file = fileOf((defs[0].parent as unknown as ImportDeclaration).source);
      if (file === this.resident.fileName) continue;
      const member = `${exportsOf(file)}.${nameOf((defs[0].node as unknown as ImportSpecifier).imported)}`;
      members.set(name, member);
      for (const [start, end] of references.map(({ identifier }) => identifier.range!))
        edited.update(start, end, shorthands.has(start) ? `${name}: ${member}` : member);
    }
    return members;
  }

  private sharedBy({ imports }: OutputChunk): string[] {
    return imports.filter((file) => file !== this.resident.fileName);
  }

  /** All that a chunk needs, directly or not, each after what it needs itself. */
  private allSharedBy(chunk: OutputChunk): string[] {
    return [...new Set(this.sharedBy(chunk).flatMap((file) => [...this.allSharedBy(this.get(file)), file]))];
  }
}
