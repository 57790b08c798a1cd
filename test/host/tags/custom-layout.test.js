import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ownPath } from "../../../host/files.js";
import {
  buildImage,
  layoutFaults,
  layOutTag,
  loadBoard,
  loadLayout,
  loadPanel,
  renderTag,
  simulateTag,
} from "../../../host/index.js";
import { shelfink } from "../../helpers/cli.js";
import { onEveryEngine } from "../../helpers/engines.js";
import { differingPixels, expectGolden } from "../../helpers/pictures.js";
import { CREAM, PANELS } from "../../helpers/samples.js";
import { scratchFile, scratchFolder } from "../../helpers/scratch.js";
import { SLOW } from "../../helpers/slow.js";

const EXAMPLE = ownPath("examples", "layouts", "side-bar.ts");
const layouts = [await loadLayout(EXAMPLE)];
const TAG = { ...CREAM, layout: "side-bar" };
const SMALL = loadPanel("e0213a179");

test("the docs show the example as it is", () => {
  expect(readFileSync(ownPath("docs", "tags.md"), "utf8")).toContain(readFileSync(EXAMPLE, "utf8"));
});

test.each(PANELS)("the example passes the unit test that the docs give, on %s", (id) => {
  const items = layOutTag(TAG, loadPanel(id), { layouts });
  expect(layoutFaults(items, loadPanel(id))).toEqual([]);
  expect(items.find(({ text }) => text === "35").isReversed).toBe(true);
});

onEveryEngine((engine) => {
  test("an image with the example draws its golden picture, any script in it, and standard tags too", async () => {
    const image = await buildImage(loadBoard("mdbt42q"), SMALL, [], layouts);
    for (const tag of [TAG, { ...TAG, name: "Żurek śląski z białą kiełbasą" }, CREAM]) {
      const { glass, report } = await simulateTag(image, tag, engine);
      expect(report).toMatchObject({ errors: [], violations: [] });
      expect(differingPixels(glass, renderTag(tag, SMALL, { layouts }))).toBe(0);
      if (tag === TAG) expectGolden(glass, "side-bar", engine);
    }
  });
});

test("the command line takes a layout, and a row that names an unknown one is refused", SLOW, () => {
  const file = scratchFile("p.csv", "sku,name,price,currency,layout\nA,Tea,1,EUR,side-bar\nB,Jam,2,EUR,fancy");
  const out = scratchFolder();
  const flags = [file, "--panel", "e0213a179", "--layout", EXAMPLE, "--out", out];
  expect(shelfink(["render", ...flags])).toMatchObject({
    status: 1,
    stderr: "shelfink: row 3: there is no layout fancy: use standard, side-bar\n",
  });
  expect(shelfink(["simulate", ...flags, "--board", "mdbt42q"]).status).toBe(0);
  expect(readFileSync(join(out, "glass.png"))).toEqual(readFileSync(join(out, "A.png")));
});

describe("a faulty layout", () => {
  const withLayout = (draw, tag = CREAM) => layOutTag(tag, SMALL, { layouts: [{ name: "standard", draw }] });
  const price = (sheet) => sheet.price(sheet.page(0, 0), sheet.black, 0);

  test("cannot leave out the price or a notice", () => {
    expect(() => withLayout(() => {})).toThrow("the layout standard does not show the price");
    expect(() => withLayout(price, { ...CREAM, notice: "Recalled" })).toThrow("does not show the notice");
  });

  test("cannot pass the label's limit of items", () => {
    const draw = (sheet) => [price(sheet), Array.from({ length: 40 }, () => sheet.fill(sheet.page(0, 0), sheet.black))];
    expect(() => withLayout(draw)).toThrow("a tag can have 40 items at most");
  });

  test("has its overlaps, overhangs and part pixels named", () => {
    const items = withLayout((sheet) => {
      price(sheet);
      sheet.put(sheet.caption("NEW", {}), sheet.page(20, 0), 0);
      sheet.fill({ x: 240, y: 0, width: 20, height: 1 }, sheet.black);
      sheet.fill({ x: 240.5, y: 5, width: 1, height: 1 }, sheet.black);
    });
    expect(layoutFaults(items, SMALL)).toEqual([
      '"NEW" overlaps "\x802"',
      "a fill runs off the page",
      "a fill is not on whole pixels",
    ]);
  });

  test.each([
    ["mine.ts", "export default function (", /line 1: /],
    ["mine.js", "export const draw = () => {};", /default export must be a function/],
    ["mine.js", 'import fs from "node:fs"; export default () => fs;', /may import types only/],
    ["mine.js", 'throw new Error("oops");', /mine.js: oops/],
    ["My Layout.js", "export default () => {};", /small letters, digits and hyphens/],
    ["offer.js", "export default () => {};", /name of a built-in layout/],
  ])("in %s, %j, is refused", (name, source, message) =>
    expect(loadLayout(scratchFile(name, source))).rejects.toThrow(message),
  );

  test("that Espruino could not run fails the build", async () => {
    const layout = await loadLayout(
      scratchFile("mine.js", "export default ({ price, page }) =>\n price(page(0, 0), 1, 0);"),
    );
    await expect(buildImage(loadBoard("mdbt42q"), SMALL, [], [layout])).rejects.toThrow(
      /lacks destructuring \(.*mine:1\)/,
    );
  });
});
