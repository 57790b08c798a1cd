import { execFile, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { ownPath } from "../../host/files.js";
import { scratchFolder } from "../helpers/scratch.js";

const SLOW_NPM = `#!/bin/sh
echo "$1" >> calls
sleep 0.3
mkdir -p node_modules/a
echo '{"version": "2"}' > node_modules/a/package.json`;

test.skipIf(process.platform === "win32").each([
  ["ci", () => {}],
  ["install", (cwd) => mkdirSync(join(cwd, "node_modules"))],
])("two runs at once make one npm %s, and a run that died holds up none", async (command, prepare) => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "npm"), SLOW_NPM, { mode: 0o755 });
  writeFileSync(join(cwd, "package-lock.json"), JSON.stringify({ packages: { "node_modules/a": { version: "2" } } }));
  prepare(cwd);
  const env = { ...process.env, PATH: cwd + delimiter + process.env.PATH };
  const run = () => promisify(execFile)(process.execPath, [ownPath("scripts/install-missing.mjs")], { cwd, env });
  await Promise.all([run(), run()]);
  writeFileSync(join(cwd, ".installing"), String(spawnSync("true").pid));
  await run();
  expect([readFileSync(join(cwd, "calls"), "utf8"), existsSync(join(cwd, ".installing"))]).toEqual([
    `${command}\n`,
    false,
  ]);
});
