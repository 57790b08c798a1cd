import { execFile } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { beforeEach, expect, test, vi } from "vitest";
import { cached, cachedAsync, MOST_ENTRIES } from "../../../host/cache/cache.js";
import { codeDigest, packageVersions } from "../../../host/cache/code-digest.js";
import { ownPath } from "../../../host/files.js";
import { scratchFile, scratchFolder } from "../../helpers/scratch.js";

let folder, code;

/** Files that were written long ago. Returns the first one's path. */
function oldFiles(files) {
  const root = scratchFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
    utimesSync(join(root, name), 1, 1);
  }
  return join(root, Object.keys(files)[0]);
}

const urlOf = (path) => pathToFileURL(path).href;
const get = (inputs, value) => cached({ code, inputs }, () => value);
const entries = () => readdirSync(folder).map((name) => join(folder, name));

beforeEach(() => {
  folder = scratchFolder();
  code = urlOf(oldFiles({ "maker.js": "" }));
  vi.stubEnv("SHELFINK_CACHE", folder);
});

test("a result is made once for the same inputs and code", () => {
  const value = { bytes: Buffer.of(0, 255), text: "\xff\0", map: new Map([[1, undefined]]) };
  expect([get("a", value), get("a", "again"), get("b", "other")]).toEqual([value, value, "other"]);
  code = urlOf(oldFiles({ "maker.js": "changed" }));
  expect(get("a", "anew")).toBe("anew");
});

test.each([
  'import { a } from "./b/c.js";',
  'import {\n  a,\n  type B,\n} from "./b/c.js";',
  'import type { B } from "./b/c.js";\nexport * from "./b/c.js";',
  'import "./b/c.js";',
  'await import("./b/c.js");',
])("the code's digest follows %j, and on from there", (line) => {
  const digestWith = (text) =>
    codeDigest(urlOf(oldFiles({ "a.ts": line, "b/c.ts": 'import "../a.js"; import "../d.js";', "d.ts": text })));
  expect(digestWith("1")).toBe(digestWith("1"));
  expect(digestWith("1")).not.toBe(digestWith("2"));
});

test("the versions of packages count, however deep they lie", () => {
  const manifest = (name, version, ...needs) =>
    JSON.stringify({ name, version, dependencies: Object.fromEntries(needs.map((need) => [need, "*"])) });
  const root = oldFiles({
    "package.json": manifest("own", "1", "a", "b"),
    "node_modules/a/package.json": manifest("a", "2", "b", "absent"),
    "node_modules/a/node_modules/b/package.json": manifest("b", "3", "a"),
    "node_modules/b/package.json": manifest("b", "4"),
  });
  expect(packageVersions(dirname(root))).toEqual(["own@1", "a@2", "b@4", "b@3"]);
});

test.each([
  ["empty", () => ""],
  ["cut short", (bytes) => bytes.subarray(0, -1)],
  ["wrong in one character", (bytes) => Buffer.from(bytes.toString("latin1").replace("1.99", "1.98"), "latin1")],
  ["another's", (_, other) => other],
])("an entry that is %s is made again", (_, damage) => {
  get("other", "9.99");
  const [other] = entries();
  get("price", "1.99");
  const path = entries().find((each) => each !== other);
  writeFileSync(path, damage(readFileSync(path), readFileSync(other)));
  expect([get("price", "again"), get("price", "a third time")]).toEqual(["again", "again"]);
});

test("a folder that cannot be written costs only time", () => {
  vi.stubEnv("SHELFINK_CACHE", join(scratchFile("file", ""), "cache"));
  expect([get("a", 1), get("a", 2)]).toEqual([1, 2]);
});

test("nothing is kept of a failure, nor where the code or the inputs changed meanwhile", async () => {
  const fail = () => Promise.reject(new Error("oops"));
  await expect(cachedAsync(code, () => 0, fail)).rejects.toThrow("oops");
  let edits = 0;
  const edit = async () => ++edits;
  expect(await cachedAsync(code, () => edits, edit)).toBe(1);
  code = urlOf(scratchFile("replaced.js", ""));
  expect(get("a", 1)).toBe(1);
  expect(entries()).toEqual([]);
});

test("a full cache drops what was used least, and no file but its own", () => {
  for (let index = 0; index < MOST_ENTRIES; index++) get(index, "first");
  writeFileSync(join(folder, "notes.txt"), "");
  for (const path of entries()) utimesSync(path, 1, 1);
  get(7, "second");
  for (let index = 1; index < MOST_ENTRIES; index++) get(-index, "first");
  expect(entries()).toHaveLength(MOST_ENTRIES + 1);
  expect([get(7, "second"), get(8, "second")]).toEqual(["first", "second"]);
  expect(entries()).toContain(join(folder, "notes.txt"));
});

test("processes that share a cache each get whole results, while they also empty it", async () => {
  const script = `import { rmSync } from "node:fs";
    import { cached } from ${JSON.stringify(urlOf(ownPath("dist/host/cache/cache.js")))};
    let right = 0;
    for (let turn = 0; turn < 100; turn++) {
      const value = String(turn % 3).repeat(100000);
      right += cached({ code: ${JSON.stringify(code)}, inputs: turn % 3 }, () => value) === value;
      try { if (turn % 10 === 0) rmSync(process.env.SHELFINK_CACHE, { recursive: true }); } catch {}
    }
    console.log(right);`;
  const run = () => promisify(execFile)(process.execPath, ["--input-type=module", "-e", script]);
  expect(await Promise.all([run(), run(), run()])).toEqual(Array(3).fill({ stdout: "100\n", stderr: "" }));
});
