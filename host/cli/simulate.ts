import { join } from "node:path";
import { buildImage } from "../build/image.js";
import type { ReadOptions } from "../catalog/catalog.js";
import { tagOf } from "../catalog/tag.js";
import { quote, ShelfinkError } from "../errors.js";
import { failuresOf, simulateTag, writeSimulation } from "../simulator/simulate.js";
import type { EngineName } from "../simulator/simulated-label.js";
import { loadBoard } from "../target/boards.js";
import { loadPanel } from "../target/panels.js";
import { readCatalogAloud, tellFailure } from "./messages.js";

interface SimulateOptions extends ReadOptions {
  board: string;
  panel: string;
  out: string;
  engine: EngineName;
}

export async function simulate(file: string, options: SimulateOptions): Promise<void> {
  const board = loadBoard(options.board);
  const panel = loadPanel(options.panel);
  const [product] = readCatalogAloud(file, options).products;
  if (!product) throw new ShelfinkError(`${file} has no product that can be shown`);
  const simulation = await simulateTag(await buildImage(board, panel), tagOf(product, options.locale), options.engine);
  writeSimulation(simulation, options.out);
  const failures = failuresOf(simulation.report);
  failures.forEach(tellFailure);
  if (failures.length > 0) return;
  console.log(
    `${quote(product.sku)} is on the glass, with no violation and the panel asleep: ${join(options.out, "glass.png")}`,
  );
}
