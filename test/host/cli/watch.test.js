import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, vi } from "vitest";
import { ownPath } from "../../../host/files.js";
import { shelfink } from "../../helpers/cli.js";
import { scratchFile, scratchFolder } from "../../helpers/scratch.js";
import { SLOW } from "../../helpers/slow.js";
import { COMMAND, PANEL, PATIENTLY, start } from "../../helpers/wire.js";

const tableOf = (price, layout = "") => `sku,name,price,currency,layout\nTEA,Tea,${price},EUR,${layout}\n`;

function saveByRename(path, text) {
  writeFileSync(`${path}~`, text);
  renameSync(`${path}~`, path);
}

async function watching(file, ...flags) {
  const out = scratchFolder();
  const run = start(COMMAND, ["render", file, "--panel", PANEL, "--out", out, "--watch", ...flags]);
  const after = async (change) => {
    run.stderr = "";
    change();
    await vi.waitFor(() => expect(run.stderr).toContain("watching"), PATIENTLY);
    return { told: run.stderr, tag: readFileSync(join(out, "TEA.png"), "base64") };
  };
  return { after, first: (await after(() => {})).tag };
}

it("draws again however the product file is saved, and outlives its faults", async () => {
  const file = scratchFile("products.csv", tableOf("1.99"));
  const { after, first } = await watching(file);
  expect((await after(() => saveByRename(file, tableOf("2.49")))).tag).not.toBe(first);
  expect((await after(() => saveByRename(file, tableOf("cheap")))).told).toContain("cheap");
  expect((await after(() => rmSync(file))).told).toContain("cannot read");
  expect((await after(() => writeFileSync(file, tableOf("1.99")))).tag).toBe(first);
});

it("does the same for a layout", SLOW, async () => {
  const source = readFileSync(ownPath("examples", "layouts", "side-bar.ts"), "utf8");
  const layout = scratchFile("mine.ts", source);
  const { after, first } = await watching(scratchFile("products.csv", tableOf("1.99", "mine")), "--layout", layout);
  expect((await after(() => saveByRename(layout, "export default ("))).told).toContain("line 1");
  expect((await after(() => saveByRename(layout, "export default () => oops"))).told).toContain("oops");
  expect((await after(() => saveByRename(layout, source.replace('"right"', '"left"')))).tag).not.toBe(first);
});

it("does not wait on a wrong call", () => {
  const run = shelfink(["render", "absent.csv", "--panel", "big", "--watch"]);
  expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining("unknown panel") });
});
