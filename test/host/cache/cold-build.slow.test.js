import { readdirSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { shelfink } from "../../helpers/cli.js";
import { ONE_PANEL_PER_CONTROLLER } from "../../helpers/samples.js";
import { scratchFile, scratchFolder } from "../../helpers/scratch.js";

function filesBuilt(panel, cache, ...flags) {
  const out = scratchFolder();
  const args = ["build", "--board", "mdbt42q", "--panel", panel, "--out", out, ...flags];
  expect(shelfink(args, { SHELFINK_CACHE: cache })).toMatchObject({ status: 0, stderr: "" });
  return Object.fromEntries(readdirSync(out).map((name) => [name, readFileSync(join(out, name), "latin1")]));
}

test("a build gives the same files with no cache, a warm one, a full one and a damaged one", () => {
  const [small, large] = ONE_PANEL_PER_CONTROLLER;
  const cache = scratchFolder();
  const cold = filesBuilt(large, join(scratchFile("file", ""), "unwritable"));
  const others = [filesBuilt(small, cache), filesBuilt(large, cache, "--rotation", "180")];
  for (const other of others) expect(other["shelfink.bootcde"]).not.toBe(cold["shelfink.bootcde"]);
  expect(filesBuilt(large, cache)).toEqual(cold);
  expect(filesBuilt(large, cache)).toEqual(cold);
  expect(readdirSync(cache)).not.toEqual([]);
  for (const name of readdirSync(cache)) truncateSync(join(cache, name), 100);
  expect(filesBuilt(large, cache)).toEqual(cold);
});
