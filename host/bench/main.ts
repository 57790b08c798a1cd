// `npm run bench`: the label beside its budgets and its alternatives. docs/figures.md gives the methods.
import { Command, Option } from "commander";
import type { Tag } from "../../firmware/api.js";
import type { ReadOptions } from "../catalog/catalog.js";
import { tagOf } from "../catalog/tag.js";
import { readCatalogAloud, tell, tellFailure } from "../cli/messages.js";
import { productCommand } from "../cli/product-options.js";
import { ShelfinkError } from "../errors.js";
import { ownPath } from "../files.js";
import { findElf, requireBuild } from "../simulator/nrf52/espruino/build.js";
import { loadPanel, panelIds } from "../target/panels.js";
import { benchCatalog } from "./catalog.js";
import { scoreCurrent } from "./current.js";
import { scoreInstructions } from "./instructions.js";
import { scorePeaks } from "./peaks.js";
import { printScores, type Score } from "./scores.js";
import { scoreStorage } from "./storage.js";
import { scoreUpdateSize } from "./update-size.js";

const PARTS = ["current", "catalog", "bytes", "room", "instructions"] as const;
/** The emulated chip takes about a second for each. */
const MOST_TAGS_COUNTED = 16;
const MOST_TAGS_DRAWN = 500;
/** RAM and stack take a minute or more for each panel. These have partial refresh, red, and the other controller. */
const USUAL_PEAK_PANELS = ["e0213a189", "e0213a179", "e0583a01-red"];

interface BenchOptions extends ReadOptions {
  only?: (typeof PARTS)[number][];
  panel?: string[];
}

function sampleOf(tags: Tag[], most: number): Tag[] {
  if (tags.length <= most) return tags;
  tell(`taking ${most} of the ${tags.length} products, evenly spread`);
  return Array.from({ length: most }, (_, index) => tags[Math.floor((index * tags.length) / most)]);
}

async function bench(file: string, options: BenchOptions): Promise<void> {
  const { only = PARTS, panel: ids = panelIds() } = options;
  const panels = ids.map(loadPanel);
  const tags = readCatalogAloud(file, options).products.map((product) => tagOf(product, options.locale));
  if (tags.length === 0) throw new ShelfinkError(`${file} has no product that can be shown`);
  const hasChip = findElf() !== undefined;
  if (hasChip) requireBuild();
  const skip = (what: string): void => tell(`${what} skipped: SHELFINK_NRF52_ELF is not set`);
  const scores: Score[] = [];
  if (only.includes("current")) {
    if (!hasChip) skip("the CPU's time on the chip");
    scores.push(...(await scoreCurrent(hasChip)));
  }
  if (only.includes("catalog")) benchCatalog();
  if (only.includes("bytes")) {
    const drawn = sampleOf(tags, MOST_TAGS_DRAWN);
    scores.push(...panels.map((panel) => scoreUpdateSize(panel, drawn)));
  }
  if (only.includes("room")) {
    scores.push(...(await scoreStorage(panels)));
    if (hasChip) scores.push(...(await scorePeaks((options.panel ?? USUAL_PEAK_PANELS).map(loadPanel))));
    else skip("RAM and stack");
  }
  if (only.includes("instructions")) {
    if (hasChip) scores.push(...(await scoreInstructions(panels, sampleOf(tags, MOST_TAGS_COUNTED))));
    else skip("instructions");
  }
  printScores(scores);
}

const command = productCommand(new Command("npm run"), "bench", "measure the label");
command.registeredArguments[0].argOptional().default(ownPath("examples", "products.csv"), "examples/products.csv");
command
  .addOption(new Option("--only <parts...>", "what to measure").choices(PARTS))
  .addOption(new Option("--panel <panels...>", "on which panels").choices(panelIds()))
  .action(bench);
try {
  await command.parseAsync();
} catch (error) {
  if (!(error instanceof ShelfinkError)) throw error;
  tellFailure(error.message);
}
