// `npm run bench`: the label beside its budgets and its alternatives. docs/figures.md gives the methods.
import { Command, Option } from "commander";
import type { Tag } from "../../firmware/api.js";
import type { ReadOptions } from "../catalog/catalog.js";
import { tagOf } from "../catalog/tag.js";
import { describeEnergy } from "../cli/energy-table.js";
import { readCatalogAloud, tell, tellFailure } from "../cli/messages.js";
import { productCommand } from "../cli/product-options.js";
import { ShelfinkError } from "../errors.js";
import { ownPath } from "../files.js";
import { findInterpreter } from "../simulator/engines/interpreter.js";
import { loadBoard } from "../target/boards.js";
import { loadPanel, panelIds } from "../target/panels.js";
import { benchCatalog } from "./catalog.js";
import { hasCallgrind } from "./instructions/replay.js";
import { scoreInstructions } from "./instructions/score.js";
import { liveDays } from "./life.js";
import { scoreRoom } from "./room.js";
import { printScores, type Score } from "./scores.js";
import { scoreUpdateSize } from "./update-size.js";

const PARTS = ["current", "catalog", "bytes", "room", "instructions"] as const;
const YEAR_BUDGET_SECONDS = 60;
/** Callgrind takes seconds for each. */
const MOST_TAGS_COUNTED = 16;
const MOST_TAGS_DRAWN = 500;

interface BenchOptions extends ReadOptions {
  only?: (typeof PARTS)[number][];
  panel?: string[];
}

function sampleOf(tags: Tag[], most: number): Tag[] {
  if (tags.length <= most) return tags;
  tell(`taking ${most} of the ${tags.length} products, evenly spread`);
  return Array.from({ length: most }, (_, index) => tags[Math.floor((index * tags.length) / most)]);
}

async function scoreCurrent(): Promise<Score> {
  const year = await liveDays("mdbt42q", "e0213a189", 365);
  console.log(`mdbt42q with e0213a189, simulated in ${year.seconds.toFixed(0)} s`);
  console.log(describeEnergy(year, loadBoard("mdbt42q")));
  if (year.seconds > YEAR_BUDGET_SECONDS) tellFailure(`a year took over ${YEAR_BUDGET_SECONDS} s to simulate`);
  return { measure: "Modelled µA", results: [year.averageMicroamps!], beside: "a floor of 6.9", mustReach: 11, aim: 8 };
}

async function bench(file: string, options: BenchOptions): Promise<void> {
  const { only = PARTS, panel: ids = panelIds() } = options;
  const panels = ids.map(loadPanel);
  const tags = readCatalogAloud(file, options).products.map((product) => tagOf(product, options.locale));
  if (tags.length === 0) throw new ShelfinkError(`${file} has no product that can be shown`);
  const hasInterpreter = findInterpreter() !== undefined;
  const scores: Score[] = [];
  if (only.includes("current")) scores.push(await scoreCurrent());
  if (only.includes("catalog")) benchCatalog();
  if (only.includes("bytes")) {
    const drawn = sampleOf(tags, MOST_TAGS_DRAWN);
    scores.push(...panels.map((panel) => scoreUpdateSize(panel, drawn)));
  }
  if (only.includes("room")) {
    if (!hasInterpreter) tell("RAM skipped: no espruino-linux");
    scores.push(...(await scoreRoom(panels, hasInterpreter)));
  }
  if (only.includes("instructions")) {
    if (!hasInterpreter || !hasCallgrind()) tell("instructions skipped: they need espruino-linux and valgrind");
    else scores.push(...(await scoreInstructions(panels, sampleOf(tags, MOST_TAGS_COUNTED))));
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
