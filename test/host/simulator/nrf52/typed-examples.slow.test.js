import { expect, test } from "vitest";
import { buildImage } from "../../../../host/build/image.js";
import { readCatalog } from "../../../../host/catalog/catalog.js";
import { tagOf } from "../../../../host/catalog/tag.js";
import { renderTag } from "../../../../host/picture/render.js";
import { showCommand } from "../../../../host/repl-text.js";
import { loadLayouts } from "../../../../host/tags/custom-layout.js";
import { prepareTag } from "../../../../host/tags/prepare.js";
import { loadBoard } from "../../../../host/target/boards.js";
import { loadPanel } from "../../../../host/target/panels.js";
import { describeOnChip, expectWithinLimits, PANEL_IDS, SWEEP_MS } from "../../../helpers/chip.js";
import { EXAMPLE_FILES, SIDE_BAR } from "../../../helpers/example-files.js";
import { boot, enter } from "../../../helpers/label.js";
import { differingPixels } from "../../../helpers/pictures.js";

describeOnChip("on the emulated chip, typing", () => {
  test.each(PANEL_IDS)("puts every row of every example file on %s", { timeout: SWEEP_MS }, async (id) => {
    const [panel, layouts] = [loadPanel(id), await loadLayouts([SIDE_BAR])];
    const label = await boot(
      { ...(await buildImage(loadBoard("mdbt42q"), panel, [], layouts)), bench: undefined },
      "nrf52",
    );
    await label.settle();
    const products = EXAMPLE_FILES.flatMap((file) => readCatalog(file, { timeZone: "UTC" }).products);
    expect(products.length).toBeGreaterThan(20);
    for (const product of products) {
      const tag = tagOf(product);
      expect(await enter(label, showCommand(prepareTag(tag, panel, { layouts }).tag)), product.sku).toContain(
        "Tag shown",
      );
      expect(differingPixels(label.glass, renderTag(tag, panel, { layouts })), product.sku).toBe(0);
    }
    expect(label.violations).toEqual([]);
    expectWithinLimits(label);
  });
});
