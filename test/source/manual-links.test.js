import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, it } from "vitest";
import { ownPath } from "../../host/files.js";

const SOURCE_FOLDERS = ["boards", "examples", "firmware", "host", "scripts", "test"];
const SOURCE_FILE = /\.(ts|m?js|json|c)$/;
const THIS_FILE = "test/source/manual-links.test.js";
/** Labels in shops print these names, whatever today's source says. */
const NAMED_BY_RELEASED_FIRMWARE = ["docs/tags.md", "docs/state.md", "docs/diagnosis.md"];

const read = (file) => readFileSync(ownPath(file), "utf8");
const withoutCode = (page) => page.replace(/^```[^]*?^```/gm, "");

function filesIn(folder) {
  return readdirSync(ownPath(folder), { recursive: true }).map((file) => `${folder}/${file.replaceAll("\\", "/")}`);
}

/** As GitHub makes them. */
function anchorsOf(page) {
  const headings = withoutCode(page).match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

/** The pages that a text names by their path, and where a page's links lead, as paths from the project's root. */
function targetsIn(file, text) {
  const named = text.match(/(?<![\w/])docs\/[\w-]+\.md(#[\w-]+)?/g) ?? [];
  const links = (file.endsWith(".md") && withoutCode(text).match(/(?<=\]\()(?!https?:)[^)]+/g)) || [];
  return [...named, ...links.map((link) => (link.startsWith("#") ? file + link : posix.join(file, "..", link)))];
}

function exists(target) {
  const [file, anchor] = target.split("#");
  return existsSync(ownPath(file)) && (anchor === undefined || anchorsOf(read(file)).includes(anchor));
}

function deadTargetsIn(file, text = read(file)) {
  const dead = targetsIn(file, text).filter((target) => !exists(target));
  return dead.map((target) => `${file}: ${target}`);
}

it("each link in the manual leads to a file and a heading that exist", () => {
  const pages = ["README.md", "CONTRIBUTING.md", ...filesIn("docs")];
  expect(pages.flatMap((page) => deadTargetsIn(page))).toEqual([]);
});

it("each page and heading that the source names exists", () => {
  const sources = SOURCE_FOLDERS.flatMap(filesIn).filter((file) => SOURCE_FILE.test(file) && file !== THIS_FILE);
  expect(sources.flatMap((file) => deadTargetsIn(file))).toEqual([]);
});

it("the pages that released firmware names exist", () => {
  expect(NAMED_BY_RELEASED_FIRMWARE.filter((page) => !exists(page))).toEqual([]);
});

it("the README leads to every page", () => {
  expect(targetsIn("README.md", read("README.md"))).toEqual(expect.arrayContaining(filesIn("docs")));
});

it("a missing page or heading is found, in a comment and in a link", () => {
  expect(deadTargetsIn("host/a.ts", "// docs/tags.md#fields, docs/tags.md#none and docs/none.md.")).toEqual([
    "host/a.ts: docs/tags.md#none",
    "host/a.ts: docs/none.md",
  ]);
  expect(deadTargetsIn("docs/tags.md", "[a](#fields) [b](#none) [c](../README.md) ![d](none.png)")).toEqual([
    "docs/tags.md: docs/tags.md#none",
    "docs/tags.md: docs/none.png",
  ]);
});
