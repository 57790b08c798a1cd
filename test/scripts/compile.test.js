import { exec, execFile } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { ownPath } from "../../host/files.js";
import { scratchFolder } from "../helpers/scratch.js";
import { SLOW } from "../helpers/slow.js";

function project() {
  const cwd = scratchFolder();
  const write = (path, text) => writeFileSync(join(cwd, path), text);
  for (const folder of ["host", "firmware"]) mkdirSync(join(cwd, folder));
  const config = JSON.parse(readFileSync(ownPath("tsconfig.json"), "utf8"));
  write("tsconfig.json", JSON.stringify({ ...config, compilerOptions: { ...config.compilerOptions, types: [] } }));
  write("package.json", JSON.stringify({ name: "small", version: "1.0.0", type: "module", files: ["dist"] }));
  write("host/index.ts", '#!/usr/bin/env node\nexport { price } from "../firmware/price.js";');
  write("host/old.ts", "export {};");
  write("firmware/price.ts", "export const price: number = 199;");
  return {
    cwd,
    write,
    dist: (path) => join(cwd, "dist", path),
    compile: (...flags) => promisify(execFile)(process.execPath, [ownPath("scripts/compile.mjs"), ...flags], { cwd }),
  };
}

test("only what is stale is replaced, and what is left over stays but is not packed", async () => {
  const { cwd, write, dist, compile } = project();
  await Promise.all([compile(), compile()]);
  const inodes = () => ["host/index.js", "firmware/price.js"].map((path) => statSync(dist(path)).ino);
  const before = inodes();
  write("firmware/price.ts", "export const price: number = 249;");
  rmSync(join(cwd, "host/old.ts"));
  await compile();
  // A file that was written in place could be read while it is half there.
  expect(inodes().map((inode, index) => inode === before[index])).toEqual([true, false]);
  expect(readFileSync(dist("firmware/price.js"), "utf8")).toContain("price = 249");
  expect(existsSync(dist("host/old.js"))).toBe(true);
  const { stdout } = await promisify(exec)("npm pack --dry-run --json --offline", { cwd });
  expect(JSON.parse(stdout)[0].files.toSorted((a, b) => a.path.localeCompare(b.path))).toMatchObject([
    { path: "dist/firmware/price.js" },
    { path: "dist/host/index.js" },
    { path: "package.json" },
  ]);
});

test("declarations follow their sources, and a mistake is named and replaces no good file", SLOW, async () => {
  const { write, dist, compile } = project();
  await compile("--declarations");
  write("firmware/price.ts", 'export const price: string = "1";');
  await compile("--declarations");
  expect(readFileSync(dist("firmware/price.d.ts"), "utf8")).toContain("price: string");
  write("firmware/price.ts", "export const price = ;");
  await expect(compile()).rejects.toThrow(/price.ts\(1,22\): error TS1109/);
  expect(readFileSync(dist("firmware/price.js"), "utf8")).toContain('price = "1"');
  write("firmware/price.ts", "export const price: string = 1;");
  await expect(compile("--declarations")).rejects.toThrow(/price.ts\(1,14\): error TS2322/);
});
