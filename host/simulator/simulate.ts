import type { SensorName, ShowOptions, Status, Tag } from "../../firmware/api.js";
import type { Image } from "../build/image.js";
import type { Plan } from "../catalog/plan.js";
import { ShelfinkError } from "../errors.js";
import { writeOutput } from "../files.js";
import { tagBody } from "../link/frame.js";
import { toPng, type Picture } from "../picture/picture.js";
import { showCommand } from "../repl-text.js";
import { preparePlan, type PreparedPlan } from "../tags/prepare-plan.js";
import type { TagOptions } from "../tags/prepare.js";
import { linkOf } from "../target/boards.js";
import { floatingLineWarnings } from "../target/floating-lines.js";
import { rotatePanel } from "../target/panels.js";
import { averageOf, energyOf, liveThrough, timeCommand, type Energy } from "./energy/days.js";
import type { TraceEntry } from "./board/recorder.js";
import { Sender } from "./radio/sender.js";
import { SimulatedLabel, type Conditions, type EngineName } from "./simulated-label.js";

const REPORT_FORMAT_VERSION = 1;

/** The contents of `report.json`; see docs/simulator.md. */
export interface Report {
  version: number;
  board: string;
  panel: string;
  engine: EngineName;
  violations: string[];
  errors: string[];
  notes: string[];
  refreshes: number;
  deepSleep: boolean;
  temperature: number | null;
  sensor: SensorName | null;
  waveformTemperature: number | null;
  updateBytes: number;
  peakBlocks: number | null;
  /** These three only on the nrf52 engine, for the whole run. */
  leastFreeStackBytes?: number;
  instructions?: number;
  cycles?: number;
  averageMicroamps?: number;
  energy?: Energy;
}

export interface Simulation {
  glass: Picture;
  trace: TraceEntry[];
  report: Report;
}

export type SimulationOptions = Omit<Conditions, "state" | "flash"> &
  Pick<ShowOptions, "force"> &
  Pick<TagOptions, "fonts">;

export interface PlanSimulationOptions extends SimulationOptions {
  /** When the simulation starts, in seconds since 1970. Without it the label's clock is not set. */
  start?: number;
  timeZone?: string;
  /** Goes on for this long, and adds up the charge. It needs `start`. */
  days?: number;
  changesPerDay?: number;
  /** The plan with its prices raised by some minor units, for the changes. By default the price stays. */
  changedPlan?: (raise: number, now: number) => Plan;
}

const USUAL_CHANGES_PER_DAY = 3;
/** The changes go round this many prices, and the last one brings back the plan's own. */
const RAISES = 6;

/** Boots an image, sends it a plan's tags in a signed frame, and waits for the label to come to rest. */
export async function simulatePlan(
  image: Image,
  plan: Plan,
  engine: EngineName = "node",
  options: PlanSimulationOptions = {},
): Promise<Simulation> {
  const { force, fonts, start, timeZone, days, changesPerDay = USUAL_CHANGES_PER_DAY, changedPlan } = options;
  if (days && start === undefined) throw new ShelfinkError("a simulation of days needs its start");
  const panel = rotatePanel(image.panel, image.board.rotation);
  const notes = new Set(floatingLineWarnings(image.board));
  const sender = new Sender(image.board);
  const updates = new Map<string, PreparedPlan & { body: Buffer }>();
  const updateOf = (wanted: Plan): PreparedPlan & { body: Buffer } => {
    const key = JSON.stringify(wanted);
    if (!updates.has(key)) {
      const prepared = preparePlan(wanted, panel, { fonts, layouts: image.layouts });
      prepared.warnings.forEach((warning) => notes.add(warning));
      updates.set(key, { ...prepared, body: tagBody(prepared.tag, prepared.options) });
    }
    return updates.get(key)!;
  };
  const updateBytes = sender.frameOf(updateOf(plan).body).length;
  // As in a shop, the bench file is left out.
  const conditions = { hasAdapter: true, ...options, state: sender.state, isMetered: !!days };
  const label = await SimulatedLabel.boot({ ...image, bench: undefined }, engine, conditions);
  const send = (wanted: Plan): Promise<void> => {
    const { tag, options, body } = updateOf(wanted);
    // No frame can force a refresh.
    return force ? label.type(showCommand(tag, { ...options, force })) : sender.send(label, body);
  };
  try {
    if (start !== undefined) await label.type(timeCommand(start, timeZone));
    await send(plan);
    await label.settle();
    await label.type("print(JSON.stringify(label.status()))");
    const status: Status = JSON.parse(label.output.pop()!);
    let energy: Energy | undefined;
    if (days) {
      const change = (left: number, now: number): Promise<void> =>
        send(changedPlan?.(left && 1 + (left % RAISES), now) ?? plan);
      const isByWire = !!force || linkOf(image.board) !== "bluetooth";
      const routine = { days, changesPerDay, start: start!, timeZone, isByWire, change };
      label.hardware.recorder.keepsTrace = false;
      await liveThrough(label, routine);
      // The Linux build cannot count its work, but Node runs the same code.
      const twin = engine === "espruino" ? await simulatePlan(image, plan, "node", options) : undefined;
      energy = energyOf(label, routine, twin?.report.energy!.microamps.code);
    }
    const printed = label.output.filter((line) => line !== "Tag shown" && !line.startsWith("Note: "));
    const gauges = label.chip?.gauges;
    const report: Report = {
      version: REPORT_FORMAT_VERSION,
      board: image.board.id,
      panel: image.panel.id,
      engine,
      violations: label.violations,
      errors: [...new Set([...label.uncaught, ...printed])],
      notes: [...notes, ...status.notes],
      refreshes: label.refreshes,
      deepSleep: label.isPanelAsleep,
      temperature: status.celsius ?? null,
      sensor: status.sensor ?? null,
      waveformTemperature: label.refreshLog.at(-1)?.celsius ?? null,
      updateBytes,
      peakBlocks: label.peakBlocks,
      ...(gauges && {
        leastFreeStackBytes: gauges.leastFreeStack,
        instructions: gauges.instructions,
        cycles: gauges.cycles,
      }),
      ...(energy && { averageMicroamps: averageOf(energy), energy }),
    };
    return { glass: label.glass, trace: label.trace, report };
  } finally {
    await label.close();
  }
}

/** The same for one tag. */
export function simulateTag(
  image: Image,
  tag: Tag,
  engine: EngineName = "node",
  options: SimulationOptions = {},
): Promise<Simulation> {
  return simulatePlan(image, { tag, schedule: [] }, engine, options);
}

/** Everything that went wrong in a simulation. */
export function failuresOf({ errors, violations, refreshes }: Report): string[] {
  return [...errors, ...violations, ...(refreshes === 0 && errors.length === 0 ? ["the glass was not refreshed"] : [])];
}

export function writeSimulation({ glass, trace, report }: Simulation, folder: string): void {
  writeOutput(folder, "glass.png", toPng(glass));
  writeOutput(folder, "trace.jsonl", trace.map((entry) => `${JSON.stringify(entry)}\n`).join(""));
  writeOutput(folder, "report.json", `${JSON.stringify(report, null, 2)}\n`);
}
