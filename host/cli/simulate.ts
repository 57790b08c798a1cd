import { join } from "node:path";
import type { ReadOptions } from "../catalog/catalog.js";
import { tagOf } from "../catalog/tag.js";
import { quote, ShelfinkError } from "../errors.js";
import { loadFont } from "../fonts/typeface.js";
import { failuresOf, simulateTag, writeSimulation } from "../simulator/simulate.js";
import type { EngineName } from "../simulator/simulated-label.js";
import type { Fault } from "../simulator/world.js";
import { buildFor, type BuildOptions } from "./build.js";
import { readCatalogAloud, tell, tellFailure } from "./messages.js";

interface SimulateOptions extends ReadOptions, BuildOptions {
  engine: EngineName;
  temperature: number;
  fault?: Fault[];
  force?: boolean;
  font?: string[];
}

export async function simulate(file: string, options: SimulateOptions): Promise<void> {
  const fonts = options.font?.map(loadFont);
  const image = await buildFor(options);
  const [product] = readCatalogAloud(file, options).products;
  if (!product) throw new ShelfinkError(`${file} has no product that can be shown`);
  const { temperature, fault: faults, force } = options;
  const tag = tagOf(product, options.locale);
  const simulation = await simulateTag(image, tag, options.engine, { temperature, faults, force, fonts });
  writeSimulation(simulation, options.out);
  for (const note of simulation.report.notes) tell(`warning: ${note}`);
  const failures = failuresOf(simulation.report);
  failures.forEach(tellFailure);
  if (failures.length > 0) return;
  console.log(
    `${quote(product.sku)} is on the glass, with no violation and the panel asleep: ${join(options.out, "glass.png")}`,
  );
}
