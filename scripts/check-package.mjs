// Installs the package into empty projects, from `npm pack` and from this repository's last commit, and uses it there.
import assert from "node:assert";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8" });

function useInstalled(project, source) {
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), "{}");
  run(project, "npm", "install", "--no-audit", "--no-fund", "--loglevel=error", source);
  const shelfink = (...args) => run(project, join(project, "node_modules/.bin/shelfink"), ...args);
  shelfink("examples");
  const examples = "examples/products.csv";
  shelfink("simulate", examples, "--board", "nrf52-dk", "--panel", "e0213a179");
  shelfink("render", examples, "--panel", "e0213a179");
  assert.deepEqual(readFileSync(join(project, "out/glass.png")), readFileSync(join(project, "out/MILK-1L.png")));
  const program = 'import { loadPanel } from "shelfink"; console.log(loadPanel("e0583a01").controller)';
  assert.equal(run(project, process.execPath, "--input-type=module", "-e", program), "ek79686\n");
  console.log(`works when installed from ${source}`);
}

const scratch = mkdtempSync(join(tmpdir(), "shelfink-package-"));
try {
  const [{ filename }] = JSON.parse(run(".", "npm", "pack", "--json", "--silent", "--pack-destination", scratch));
  useInstalled(join(scratch, "from-pack"), join(scratch, filename));
  useInstalled(join(scratch, "from-git"), `git+${pathToFileURL(".")}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
