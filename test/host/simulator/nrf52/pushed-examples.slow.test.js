import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { readCatalog } from "../../../../host/catalog/catalog.js";
import { planOf, tagAtTime } from "../../../../host/catalog/plan.js";
import { currentSeconds } from "../../../../host/catalog/time-zone.js";
import { renderTag } from "../../../../host/picture/render.js";
import { openWireChannel } from "../../../../host/serial/wire-channel.js";
import { bind } from "../../../../host/shop/bindings.js";
import { wireRoute } from "../../../../host/shop/routes.js";
import { Shop } from "../../../../host/shop/shop.js";
import { loadLayouts } from "../../../../host/tags/custom-layout.js";
import { loadPanel } from "../../../../host/target/panels.js";
import { describeOnChip, expectWithinLimits, PANEL_IDS, SWEEP_MS, violationsOf } from "../../../helpers/chip.js";
import { EXAMPLE_FILES, SIDE_BAR } from "../../../helpers/example-files.js";
import { shopImageOf } from "../../../helpers/images.js";
import { differingPixels } from "../../../helpers/pictures.js";
import { scratchFile, scratchFolder } from "../../../helpers/scratch.js";
import { pushOver, resultsOf } from "../../../helpers/shop.js";
import { command, evaluateOn, listening, PATIENTLY } from "../../../helpers/wire.js";

/** A copy whose offers are still to come, whenever the test runs. */
function withComingDates(file) {
  const text = readFileSync(file, "utf8").replace(/\b20\d\d(?=-\d\d-\d\d)/g, new Date().getFullYear() + 2);
  return scratchFile("products.csv", text);
}

describeOnChip("on the emulated chip, flash and then push", () => {
  test.each(PANEL_IDS)("put every row of every example file on %s", { timeout: SWEEP_MS }, async (id) => {
    const [panel, layouts, folder] = [loadPanel(id), await loadLayouts([SIDE_BAR]), scratchFolder()];
    const board = await listening({ engine: "nrf52", speed: 1 }, shopImageOf(id));
    const { label } = board;
    const target = ["--board", "mdbt42q", "--panel", id, "--layout", SIDE_BAR];
    expect(await command(["flash", ...target, "--port", board.address, "--shop", folder])).toMatchObject({ status: 0 });
    // That is a new board's doing.
    expect(violationsOf(label)).toEqual(["Bluetooth offers the REPL"]);
    label.violations.length = 0;
    board.speed = 10;
    const shop = Shop.open(folder);
    const expectSoon = (tag) => {
      const picture = renderTag(tag, panel, { layouts });
      return vi.waitFor(
        () => expect([differingPixels(label.glass, picture), label.isAtWork], tag.name).toEqual([0, false]),
        PATIENTLY,
      );
    };
    let rowsShown = 0;
    let rows = 0;
    for (const file of EXAMPLE_FILES.map(withComingDates)) {
      const catalog = readCatalog(file, { timeZone: "UTC" });
      rows += catalog.products.length;
      for (const sku of new Set(catalog.products.map((product) => product.sku))) {
        await bind(shop, [{ label: shop.labels()[0].id, sku }]);
        const route = await wireRoute(await openWireChannel(board.address), shop);
        expect(resultsOf(await pushOver(route, shop, file).finally(() => route.close())), sku).toEqual([
          "on the glass",
        ]);
        const plan = planOf(catalog, sku, { now: currentSeconds() });
        await expectSoon(plan.tag);
        for (const { starts } of plan.schedule) {
          await evaluateOn(board, `label.setTime(${starts + 60})`);
          await expectSoon(tagAtTime(plan, starts + 60));
        }
        rowsShown += 1 + plan.schedule.length;
      }
    }
    expect([rowsShown, rows > 20, label.violations]).toEqual([rows, true, []]);
    expectWithinLimits(label);
  });
});
