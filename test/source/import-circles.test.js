import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { rollup } from "rollup";
import ts from "typescript";
import { expect, it } from "vitest";
import { ownPath } from "../../host/files.js";

const FOLDERS = ["host", "firmware"];

function readSources(folder) {
  const files = readdirSync(ownPath(folder), { recursive: true }).filter((file) => /(?<!\.d)\.ts$/.test(file));
  return files.map((file) => [`${folder}/${file.replaceAll("\\", "/")}`, readFileSync(ownPath(folder, file), "utf8")]);
}

/** Imports of types and dynamic ones count too, since a reader has to follow them. */
function importsOf(file, sources) {
  const names = ts.preProcessFile(sources.get(file)).importedFiles.map(({ fileName }) => fileName);
  const files = names.filter((name) => name.startsWith(".")).map((name) => posix.join(file, "..", name));
  return files.map((name) => name.replace(/\.js$/, ".ts")).filter((name) => sources.has(name));
}

/** Rollup finds them, among files that have only their imports left. */
async function circlesIn(sources) {
  const circles = [];
  const load = (file) => importsOf(file, sources).reduce((code, name) => `${code}import "${name}";`, "");
  await rollup({
    input: [...sources.keys()],
    plugins: [{ name: "imports", resolveId: (name) => name, load }],
    onwarn: ({ code, ids }) => code === "CIRCULAR_DEPENDENCY" && circles.push(ids),
  });
  return circles;
}

it("no import runs round a circle", async () => {
  const circles = await circlesIn(new Map(FOLDERS.flatMap(readSources)));
  expect(circles.map((files) => files.join(" -> "))).toEqual([]);
});

it("a circle is found through every kind of import", async () => {
  const sources = new Map([
    ["a/one.ts", 'import type { Two } from "./two.js";'],
    ["a/two.ts", 'export { three } from "../b/three.js";'],
    ["b/three.ts", 'export const three = () => import("../a/one.js");'],
  ]);
  expect(await circlesIn(sources)).toEqual([["a/one.ts", "a/two.ts", "b/three.ts", "a/one.ts"]]);
});
