// `npm run bench`: Storage and RAM against the budgets of an nRF52832 label. It fails if one is passed.
import type { Tag } from "../firmware/api.js";
import { buildImage } from "./build/image.js";
import { tagOf } from "./catalog/tag.js";
import { readCatalogAloud, tellFailure } from "./cli/messages.js";
import { ownPath } from "./files.js";
import { findInterpreter } from "./simulator/engines/interpreter.js";
import { failuresOf, simulateTag } from "./simulator/simulate.js";
import { boardIds, loadBoard } from "./target/boards.js";
import { loadPanel, panelIds } from "./target/panels.js";

const STORAGE_BUDGET_BYTES = 28 * 1024;
const RAM_BUDGET_BLOCKS = 2000;

/** The longest name, in characters of three bytes, with a price in three parts. */
const HEAVIEST_TAG: Tag = {
  name: "€…".repeat(100),
  price: "CHF 88.88 net",
  unitPrice: "CHF 888.88/kg",
  barcode: "2088888888888",
};

const { products } = readCatalogAloud(ownPath("examples", "products.csv"), {});
const tags = [...products.map((product) => tagOf(product)), HEAVIEST_TAG];
const boards = boardIds()
  .map((id) => loadBoard(id))
  .filter(({ chip }) => chip.startsWith("nrf52"));
const hasInterpreter = findInterpreter() !== undefined;

console.log(`panel       Storage bytes (of ${STORAGE_BUDGET_BYTES})  peak blocks (of ${RAM_BUDGET_BLOCKS})`);
for (const panel of panelIds().map(loadPanel)) {
  const images = [];
  for (const board of boards) images.push(await buildImage(board, panel));
  const [largest] = images.sort((a, b) => b.storageBytes - a.storageBytes);
  let peak = 0;
  for (const tag of hasInterpreter ? tags : []) {
    const { report } = await simulateTag(largest, tag, "espruino");
    failuresOf(report).forEach(tellFailure);
    peak = Math.max(peak, report.peakBlocks!);
  }
  console.log(
    `${panel.id.padEnd(12)}${String(largest.storageBytes).padEnd(26)}${peak || "skipped: no espruino-linux"}`,
  );
  if (largest.storageBytes > STORAGE_BUDGET_BYTES || peak > RAM_BUDGET_BLOCKS)
    tellFailure(`${panel.id} is over budget`);
}
