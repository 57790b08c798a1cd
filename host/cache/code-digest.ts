// Tells one version of some code from another.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { ownPath } from "../files.js";

const OWN_IMPORT = /(?:from |import[ (])"(\.\.?\/[^"]+)\.js"(?<!^import type [^;]*)/gm;

/** The folder of the package that `name` means in `folder`, as Node finds it. */
function findPackage(name: string, folder: string): string | undefined {
  const candidate = join(folder, "node_modules", name);
  if (existsSync(join(candidate, "package.json"))) return realpathSync(candidate);
  return dirname(folder) === folder ? undefined : findPackage(name, dirname(folder));
}

/** The name and version of each installed package that the one in `root` needs, directly or not. */
export function packageVersions(root: string): string[] {
  const folders = new Set([root]);
  const versions: string[] = [];
  for (const folder of folders) {
    const { name, version, dependencies } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    versions.push(`${name}@${version}`);
    for (const needed of Object.keys(dependencies ?? {})) folders.add(findPackage(needed, folder) ?? root);
  }
  return versions;
}

/** The text of a module and of all that it imports from this package, by path. They may be TypeScript or compiled. */
function readModules(path: string): Map<string, string> {
  const modules = new Map([[path, readFileSync(path, "utf8")]]);
  for (const [importer, text] of modules) {
    for (const [, specifier] of text.matchAll(OWN_IMPORT)) {
      const imported = join(dirname(importer), specifier + extname(path));
      if (!modules.has(imported) && existsSync(imported)) modules.set(imported, readFileSync(imported, "utf8"));
    }
  }
  return modules;
}

const known = new Map<string, { digest: string; paths: string[] }>();
let packages: string[] | undefined;

/** Changes with a module, with all that it imports, with any installed dependency, and with Node. */
export function codeDigest(moduleUrl: string): string {
  if (!known.has(moduleUrl)) {
    const modules = readModules(fileURLToPath(moduleUrl));
    packages ??= packageVersions(ownPath());
    const all = JSON.stringify([process.version, process.arch, packages, ...modules.values()]);
    known.set(moduleUrl, { digest: createHash("sha256").update(all).digest("hex"), paths: [...modules.keys()] });
  }
  return known.get(moduleUrl)!.digest;
}

/** If a file was replaced after this process started, the code that runs may not be the code in the digest. */
export function isCodeAsLoaded(moduleUrl: string): boolean {
  return known.get(moduleUrl)!.paths.every((path) => statSync(path).mtimeMs < performance.timeOrigin);
}
