import { join } from "node:path";
import { buildImage, type Image } from "../build/image.js";
import type { ReadOptions } from "../catalog/catalog.js";
import { dateStyleOf } from "../catalog/values/date-spellings.js";
import { parseInstant } from "../catalog/values/dates.js";
import { planOfRows, type Plan } from "../catalog/plan.js";
import { currentSeconds, resolveTimeZone } from "../catalog/time-zone.js";
import { messageOf, quote, ShelfinkError, UsageError } from "../errors.js";
import { loadFont } from "../fonts/typeface.js";
import { showCommand } from "../repl-text.js";
import { timeCommand } from "../simulator/energy/days.js";
import { findInterpreter } from "../simulator/engines/interpreter.js";
import { requireChipFor } from "../simulator/nrf52/fit.js";
import { failuresOf, simulatePlan, writeSimulation } from "../simulator/simulate.js";
import type { EngineName } from "../simulator/simulated-label.js";
import type { Fault } from "../simulator/world.js";
import { preparePlan } from "../tags/prepare-plan.js";
import { rotatePanel } from "../target/panels.js";
import { loadTarget, type BuildOptions } from "./build.js";
import { describeEnergy } from "./energy-table.js";
import { listen } from "./listen.js";
import { readCatalogAloud, tell, tellFailure, tellOfLayouts } from "./messages.js";

interface SimulateOptions extends ReadOptions, BuildOptions {
  engine: EngineName;
  temperature: number;
  fault?: Fault[];
  force?: boolean;
  font?: string[];
  start?: string;
  days?: number;
  changes?: number;
  listen?: number;
  empty?: boolean;
}

function startOf(text: string, timeZone: string | undefined): number {
  try {
    return parseInstant(text, "starts", { timeZone: resolveTimeZone(timeZone), style: dateStyleOf(undefined, []) });
  } catch (error) {
    throw new UsageError(`--start: ${messageOf(error)}`);
  }
}

function requireSoundCall(file: string | undefined, { changes, days, listen, empty, engine }: SimulateOptions): void {
  if (changes !== undefined && !days) throw new UsageError("--changes needs --days");
  if (listen === undefined) {
    if (file === undefined) throw new UsageError("give a product file, or --listen");
    if (empty) throw new UsageError("--empty needs --listen");
    return;
  }
  if (empty && file !== undefined) throw new UsageError("--empty has no firmware to show a product file with");
  if (engine === "node") {
    throw new UsageError("--listen runs on the real interpreter, so leave --engine out, or give nrf52");
  }
  if (engine === "espruino" && !findInterpreter()) {
    throw new ShelfinkError(
      "--listen needs the Linux build of Espruino: put it on the PATH as espruino-linux, or set SHELFINK_ESPRUINO",
    );
  }
}

export async function simulate(file: string | undefined, options: SimulateOptions): Promise<void> {
  requireSoundCall(file, options);
  const fonts = options.font?.map(loadFont);
  const { board, panel, layouts } = await loadTarget(options);
  if (options.engine === "nrf52") requireChipFor(board);
  // It takes seconds, so it waits until the file has been read.
  const build = (): Promise<Image> => buildImage(board, panel, [], layouts);
  const now = options.start === undefined ? currentSeconds() : startOf(options.start, options.timeZone);
  const { temperature, fault: faults, force, timeZone, days, changes: changesPerDay, listen: port } = options;
  const offer = async (firstLines: string[]): Promise<void> =>
    listen(await build(), options.out, {
      port: port!,
      engine: options.engine,
      isEmpty: options.empty,
      temperature,
      faults,
      firstLines,
    });
  if (file === undefined) return offer(options.start && !options.empty ? [timeCommand(now, timeZone)] : []);
  const catalog = readCatalogAloud(file, { ...options, now });
  const [product] = catalog.products;
  if (!product) throw new ShelfinkError(`${file} has no product that can be shown`);
  tellOfLayouts(catalog.products, layouts);
  const rows = catalog.products.filter(({ sku }) => sku === product.sku);
  const changedPlan = (raise: number, now: number): Plan =>
    planOfRows(
      rows.map((row) => ({ ...row, price: row.price + raise, wasPrice: row.wasPrice && row.wasPrice + raise })),
      { locale: options.locale, now },
      catalog.timeZone,
    );
  const plan = changedPlan(0, now);
  if (port !== undefined) {
    const prepared = preparePlan(plan, rotatePanel(panel, board.rotation), { fonts, layouts });
    for (const warning of prepared.warnings) tell(`warning: ${warning}`);
    return offer([timeCommand(now, timeZone), showCommand(prepared.tag, { ...prepared.options, force })]);
  }
  const simulation = await simulatePlan(await build(), plan, options.engine, {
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
  if (days) console.log(describeEnergy(simulation.report, board));
}
