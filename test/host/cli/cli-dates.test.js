import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadPanel, renderTag } from "../../../host/index.js";
import { shelfink } from "../../helpers/cli.js";
import { differingPixels, readPng } from "../../helpers/pictures.js";
import { scratchFile, scratchFolder } from "../../helpers/scratch.js";

// The commands read the real clock, so the offer spans most of a label's calendar.
const FILE = `sku,name,price,currency,starts,ends,details
A,Tea,5,EUR,,,Aisle 4
A,Tea,2,EUR,2024-01-01,2024-01-02,
A,Tea,3,EUR,2024-02-01,2094-12-31,
A@1,Jam,1,EUR,,,`;

test("check takes the zone from the flag, or else from the computer, and says which", () => {
  const check = (flags, TZ) => shelfink(["check", scratchFile("p.csv", FILE), "--json", ...flags], { TZ });
  const given = check(["--timezone", "asia/tokyo"], "America/Lima");
  expect(given.stderr).toBe("shelfink: dates are in Asia/Tokyo\n");
  expect(JSON.parse(given.stdout).products.slice(0, 2)).toMatchObject([
    { starts: null, ends: null },
    { starts: "2024-01-01T00:00:00+09:00", ends: "2024-01-03T00:00:00+09:00" },
  ]);
  expect(check([], "America/Lima").stderr).toMatch(/dates are in America\/Lima, this computer's zone/);
  expect(check([], "Nowhere/Town")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/not known.*--timezone/),
  });
  expect(check(["--timezone", "Berlin"], "UTC")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/Europe\/Berlin/),
  });
});

test("render draws what the shelf shows now, what is coming, and the second page", () => {
  const out = scratchFolder();
  const flags = ["--panel", "e0213a189", "--timezone", "UTC", "--out", out];
  expect(shelfink(["render", scratchFile("p.csv", FILE), ...flags]).status).toBe(0);
  const expected = {
    "A.png": { name: "Tea", price: "€3.00" },
    "A@1.png": { name: "Tea", price: "€5.00" },
    "A@page.png": { name: "Tea", notice: "Aisle 4" },
    "A%401.png": { name: "Jam", price: "€1.00" },
  };
  expect(readdirSync(out).sort()).toEqual([...Object.keys(expected), "index.html"].sort());
  for (const [name, tag] of Object.entries(expected)) {
    const picture = readPng(readFileSync(join(out, name)));
    expect(differingPixels(picture, renderTag(tag, loadPanel("e0213a189"))), name).toBe(0);
  }
  expect(readFileSync(join(out, "index.html"), "utf8")).toMatch(
    /Shown now, until 2095-01-01 00:00 \+00:00 · €3.00[^]*Shown from 2095-01-01 00:00 \+00:00 · €5.00[^]*Second page/,
  );
});
