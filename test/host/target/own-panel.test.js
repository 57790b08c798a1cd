import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { ownPath } from "../../../host/files.js";
import { layOutTag, loadPanel } from "../../../host/index.js";
import { interpreter } from "../../helpers/engines.js";
import { exampleTags } from "../../helpers/samples.js";
import { scratchFile } from "../../helpers/scratch.js";
import { changesOf, productFile } from "../../helpers/shop.js";
import { SLOW } from "../../helpers/slow.js";
import { command, listening, newShop } from "../../helpers/wire.js";

function panelFile(fields, name = "mine.json") {
  return scratchFile(name, JSON.stringify({ version: 1, extends: "e0213a189", ...fields }));
}

test("a panel file takes what it does not say from the panel that it extends", () => {
  const own = { id: "wide", description: "like e0213a189", sources: 128, gates: 296 };
  expect(loadPanel(ownPath("examples", "panels", "wide.json"))).toEqual({ ...loadPanel("e0213a189"), ...own });
});

test.each([
  [{ version: 2 }, "version must be 1"],
  [{ extends: "big" }, "extends must be one of"],
  [{ extends: undefined }, "controller: "],
  [{ gates: "250" }, "gates: "],
  [{ width: 128 }, '"width"'],
  [{ sources: 176 }, "at most 168 sources"],
  [{ extends: "e0583a01", sources: 122, gates: 250 }, "sources in steps of 8, and 122 is not one"],
  [{ controller: "ek79686" }, "sources in steps of 8"],
  [{ minCelsius: 60 }, "minCelsius, 60, must be under maxCelsius, 50"],
  [{ maxCelsius: 200 }, "from -128 to 127"],
  [{ refreshTimeoutMs: 30 }, "is in milliseconds"],
  [{}, "name of a built-in panel", "e0213a179.json"],
  [{}, "its name must be", "é.json"],
])("a panel file with %j is refused: %s", (fields, message, name) => {
  expect(() => loadPanel(panelFile(fields, name))).toThrow(message);
});

test.each([300, 384, 431, 432])("every example has its name on a panel that is %i pixels high", (gates) => {
  const panel = loadPanel(panelFile({ extends: "e0583a01", sources: 600, gates }));
  for (const tag of Object.values(exampleTags("offers.csv")))
    expect(layOutTag(tag, panel).map(({ text }) => text)).toContain(tag.name);
});

test.skipIf(!interpreter)("push knows a flashed panel once its file is gone", SLOW, async () => {
  const [file, shop] = [panelFile({ sources: 128, gates: 296 }), newShop()];
  const where = ["--port", (await listening()).address, "--shop", shop.folder];
  const flash = await command(["flash", "--board", "mdbt42q", "--panel", file, "--sku", "TEA", ...where]);
  expect(flash).toMatchObject({ status: 0, stderr: "" });
  rmSync(file);
  expect(await changesOf(shop, productFile(["TEA", "Tea", "1.99"]))).toMatchObject([
    { kind: "new", draft: { target: "mine 0 128 296 1 false" } },
  ]);
});
