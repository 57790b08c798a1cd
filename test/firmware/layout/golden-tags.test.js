import { describe, expect, test } from "vitest";
import { loadFont, prepareTag, renderTag, rotatePanel, showCommand } from "../../../host/index.js";
import { onEveryEngine, skipOn } from "../../helpers/engines.js";
import { imageOf } from "../../helpers/images.js";
import { boot, enter } from "../../helpers/label.js";
import { differingPixels, expectGolden } from "../../helpers/pictures.js";
import { CJK_FONT, exampleTags, ONE_PANEL_PER_CONTROLLER, PANELS } from "../../helpers/samples.js";

const options = { fonts: [loadFont(CJK_FONT)] };

/** Shows each tag in turn on one label, and checks that the glass is what `render` draws. */
async function showEach(image, engine, tags, rotation, check = () => {}) {
  const label = await boot(image, engine);
  const panel = rotatePanel(image.panel, rotation);
  await label.type(`label.set({rotation: ${rotation}})`);
  for (const [name, tag] of Object.entries(tags)) {
    expect(await enter(label, showCommand(prepareTag(tag, panel, options).tag)), name).toEqual(["Tag shown"]);
    expect(differingPixels(label.glassAt(rotation), renderTag(tag, panel, options)), name).toBe(0);
    check(label.glassAt(rotation), name);
  }
  expect(label.violations).toEqual([]);
  return label;
}

onEveryEngine((engine) => {
  skipOn(engine, { nrf52: "draws every example in the tests of test/host/simulator/nrf52" });

  describe.each([...PANELS, "e0583a01-red"])("%s", (panel) => {
    test("each layout has its golden picture", async () => {
      const check = (glass, name) => expectGolden(glass, `${panel}-${name}`, engine);
      await showEach(await imageOf(panel), engine, exampleTags("offers.csv"), 0, check);
    });

    test("each layout reaches the glass upright as well", async () => {
      await showEach(await imageOf(panel), engine, exampleTags("offers.csv"), 270);
    });
  });

  describe.each(ONE_PANEL_PER_CONTROLLER)("%s", (panel) => {
    test("each script has its golden picture", async () => {
      const check = (glass, name) => expectGolden(glass, `${panel}-${name}`, engine);
      await showEach(await imageOf(panel), engine, exampleTags("languages.csv"), 0, check);
    });

    test("a partial refresh is right between layouts, and between names that differ only in their glyphs", async () => {
      const { regular, offer, notice } = exampleTags("offers.csv");
      const tags = [{ name: "緑茶", price: "1" }, { name: "紅茶", price: "1" }, notice, offer, regular];
      const label = await showEach(await imageOf(panel, { partial: true }), engine, tags, 0);
      expect(label.refreshLog[1].kind).toBe("partial");
    });
  });
});
