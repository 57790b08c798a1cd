// Compiles what is stale into dist/. A command may be running from there, so each file is replaced in one step, and
// none is removed. With --declarations it also checks the types, and writes those that the package ships.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import writeFileAtomic from "write-file-atomic";

const require = createRequire(import.meta.url);
const read = (path) => readFileSync(path, "utf8");
const withSlashes = (path) => path.replaceAll(sep, "/");
const filesIn = (folder) => readdirSync(folder, { recursive: true }).map((path) => `${folder}/${withSlashes(path)}`);

const config = JSON.parse(read("tsconfig.json"));
const compiler = [require("typescript/package.json").version, config, read(fileURLToPath(import.meta.url))];
const sources = new Map(
  ["host", "firmware"]
    .flatMap(filesIn)
    .filter((path) => /\/[^./][^/]*\.ts$/.test(path) && !config.exclude.some((folder) => path.startsWith(`${folder}/`)))
    .sort()
    .map((path) => [path, read(path)]),
);
const modules = [...sources.keys()].filter((path) => !path.endsWith(".d.ts"));
const outputOf = (path, extension) => `dist/${path.replace(/\.ts$/, extension)}`;

/** Each output's last line says what it was made from, so that runs side by side need no list in common. */
function stampOf(input) {
  const made = JSON.stringify([compiler, input]);
  return `// ${createHash("sha256").update(made).digest("base64url")}\n`;
}

function hasStamp(path, stamp) {
  return existsSync(path) && read(path).endsWith(stamp);
}

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileAtomic.sync(path, text, { mode: text.startsWith("#!") ? 0o755 : 0o644, fsync: false });
}

function stopAt(diagnostics) {
  if (diagnostics.length === 0) return;
  const ts = require("typescript");
  console.error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
  process.exit(1);
}

/** Returns whether any was stale. */
function compileScripts() {
  const stale = modules.filter((path) => !hasStamp(outputOf(path, ".js"), stampOf(sources.get(path))));
  const results = stale.map((fileName) =>
    require("typescript").transpileModule(sources.get(fileName), {
      fileName,
      compilerOptions: { ...config.compilerOptions, module: "esnext" },
      reportDiagnostics: true,
    }),
  );
  stopAt(results.flatMap(({ diagnostics }) => diagnostics));
  stale.forEach((path, index) => write(outputOf(path, ".js"), results[index].outputText + stampOf(sources.get(path))));
  return stale.length > 0;
}

/** A declaration may depend on any source. The entry's is written last, and so vouches for the others. */
function compileDeclarations() {
  const [entry, stamp] = ["dist/host/index.d.ts", stampOf([...sources])];
  if (hasStamp(entry, stamp)) return;
  const ts = require("typescript");
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
  const program = ts.createProgram(fileNames, { ...options, emitDeclarationOnly: true });
  stopAt(ts.getPreEmitDiagnostics(program));
  const outputs = new Map();
  program.emit(undefined, (path, text) => outputs.set(withSlashes(relative(".", path)), text));
  for (const [path, text] of outputs) if (path !== entry) write(path, text);
  write(entry, outputs.get(entry) + stamp);
}

/** What an earlier version left behind stays where it is, but out of the package. */
function hideLeftovers() {
  const current = new Set(modules.flatMap((path) => [outputOf(path, ".js"), outputOf(path, ".d.ts")]));
  const isFolder = (path) => statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const leftovers = filesIn("dist").filter((path) => !current.has(path) && !isFolder(path));
  write("dist/.npmignore", leftovers.map((path) => `${path.slice("dist".length)}\n`).join(""));
}

const wasStale = compileScripts();
if (process.argv.includes("--declarations")) compileDeclarations();
hideLeftovers();
// Whatever fails here fails again in a build, which says why.
if (wasStale) spawnSync(process.execPath, ["dist/host/cache/warm-up.js"]);
