import { basename, extname, resolve } from "node:path";
import type { Layout } from "../../firmware/layout/sheet.js";
import { messageOf, quote, ShelfinkError } from "../errors.js";
import { decodeText, readUserFile } from "../files.js";

const MAX_LAYOUT_BYTES = 64 * 1024;
/** The `layout` column gives these names a meaning of their own. */
const TAKEN_NAME = /^(regular|offer|multi-?buy|(sold-?by-?)?weight|notice)$/;

/** A layout from the user's own file. */
export interface CustomLayout {
  /** The file's name, without its extension. */
  name: string;
  path: string;
  /** As a JavaScript module, for the image. */
  script: string;
  /** From that script to the file. */
  sourceMap?: string;
  /** For the host. */
  draw: Layout;
}

/** Loads a TypeScript or JavaScript file whose default export is a layout. Its code is run, so it must be trusted. */
export async function loadLayout(path: string): Promise<CustomLayout> {
  const source = decodeText(readUserFile(path, MAX_LAYOUT_BYTES, "a layout in TypeScript or JavaScript"), path);
  const fail = (cause: string): never => {
    throw new ShelfinkError(`layout ${path}: ${cause}`);
  };
  const name = basename(path, extname(path));
  if (!/^[a-z][a-z0-9-]*$/.test(name)) fail(`its name, ${quote(name)}, must be small letters, digits and hyphens`);
  if (TAKEN_NAME.test(name)) fail(`${name} is the name of a built-in layout`);
  // Loaded here, because it takes a second.
  const { default: ts } = await import("typescript");
  const compilerOptions = { target: ts.ScriptTarget.ES2020, module: ts.ModuleKind.ESNext, sourceMap: true };
  const { outputText, sourceMapText, diagnostics } = ts.transpileModule(source, {
    compilerOptions,
    reportDiagnostics: true,
  });
  const script = outputText.replace(/\/\/# sourceMappingURL=\S*$/, "");
  if (diagnostics?.length) {
    const [{ file, start, messageText }] = diagnostics;
    fail(
      `line ${file!.getLineAndCharacterOfPosition(start!).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`,
    );
  }
  if (ts.preProcessFile(script).importedFiles.length > 0) fail("it may import types only");
  const module = await import(/* @vite-ignore */ `data:text/javascript,${encodeURIComponent(script)}`).catch((error) =>
    fail(messageOf(error)),
  );
  if (typeof module.default !== "function") fail("its default export must be a function that takes the sheet");
  return { name, path: resolve(path), script, sourceMap: sourceMapText, draw: module.default };
}

export async function loadLayouts(paths: string[] = []): Promise<CustomLayout[]> {
  const layouts = await Promise.all(paths.map(loadLayout));
  const twin = layouts.find(({ name }, index) => layouts.findIndex((other) => other.name === name) < index);
  if (twin) throw new ShelfinkError(`two layouts are named ${twin.name}`);
  return layouts;
}
