import { join } from "node:path";
import type { ReadOptions } from "../catalog/catalog.js";
import { dateStyleOf } from "../catalog/date-spellings.js";
import { parseInstant } from "../catalog/dates.js";
import { planOfRows, type Plan } from "../catalog/plan.js";
import { currentSeconds, resolveTimeZone } from "../catalog/time-zone.js";
import { messageOf, quote, ShelfinkError, UsageError } from "../errors.js";
import { loadFont } from "../fonts/typeface.js";
import { failuresOf, simulatePlan, writeSimulation } from "../simulator/simulate.js";
import type { EngineName } from "../simulator/simulated-label.js";
import type { Fault } from "../simulator/world.js";
import { buildFor, type BuildOptions } from "./build.js";
import { describeEnergy } from "./energy-table.js";
import { readCatalogAloud, tell, tellFailure } from "./messages.js";

interface SimulateOptions extends ReadOptions, BuildOptions {
  engine: EngineName;
  temperature: number;
  fault?: Fault[];
  force?: boolean;
  font?: string[];
  start?: string;
  days?: number;
  changes?: number;
}

function startOf(text: string, timeZone: string | undefined): number {
  try {
    return parseInstant(text, "starts", { timeZone: resolveTimeZone(timeZone), style: dateStyleOf(undefined, []) });
  } catch (error) {
    throw new UsageError(`--start: ${messageOf(error)}`);
  }
}

export async function simulate(file: string, options: SimulateOptions): Promise<void> {
  if (options.changes !== undefined && !options.days) throw new UsageError("--changes needs --days");
  const fonts = options.font?.map(loadFont);
  const image = await buildFor(options);
  const now = options.start === undefined ? currentSeconds() : startOf(options.start, options.timeZone);
  const catalog = readCatalogAloud(file, { ...options, now });
  const [product] = catalog.products;
  if (!product) throw new ShelfinkError(`${file} has no product that can be shown`);
  const rows = catalog.products.filter(({ sku }) => sku === product.sku);
  const changedPlan = (raise: number, now: number): Plan =>
    planOfRows(
      rows.map((row) => ({ ...row, price: row.price + raise, wasPrice: row.wasPrice && row.wasPrice + raise })),
      { locale: options.locale, now },
      catalog.timeZone,
    );
  const { temperature, fault: faults, force, timeZone, days, changes: changesPerDay } = options;
  const plan = changedPlan(0, now);
  const simulation = await simulatePlan(image, plan, options.engine, {
    ...{ temperature, faults, force, fonts, timeZone, days, changesPerDay, changedPlan },
    start: days || plan.schedule.length > 0 ? now : undefined,
  });
  writeSimulation(simulation, options.out);
  for (const note of simulation.report.notes) tell(`warning: ${note}`);
  const failures = failuresOf(simulation.report);
  failures.forEach(tellFailure);
  if (failures.length === 0)
    console.log(
      `${quote(product.sku)} is on the glass, with no violation and the panel asleep: ${join(options.out, "glass.png")}`,
    );
  if (days) console.log(describeEnergy(simulation.report, image.board));
}
