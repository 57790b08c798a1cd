import type { SensorName, ShowOptions, Status, Tag } from "../../firmware/api.js";
import type { Image } from "../build/image.js";
import { writeOutput } from "../files.js";
import { toPng, type Picture } from "../picture/picture.js";
import { showCommand } from "../repl-text.js";
import { prepareTag, type TagOptions } from "../tags/prepare.js";
import { rotatePanel } from "../target/panels.js";
import type { TraceEntry } from "./recorder.js";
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
}

export interface Simulation {
  glass: Picture;
  trace: TraceEntry[];
  report: Report;
}

/** Boots an image, types `label.show(tag)` and waits for the label to come to rest. */
export async function simulateTag(
  image: Image,
  tag: Tag,
  engine: EngineName = "node",
  { force, fonts, ...conditions }: Conditions & Pick<ShowOptions, "force"> & Pick<TagOptions, "fonts"> = {},
): Promise<Simulation> {
  const prepared = prepareTag(tag, rotatePanel(image.panel, image.board.rotation), { fonts, layouts: image.layouts });
  const label = await SimulatedLabel.boot(image, engine, conditions);
  try {
    const command = showCommand(prepared.tag, force ? { force } : undefined);
    await label.type(command);
    await label.settle();
    const printed = label.output.filter((line) => line !== "Tag shown" && !line.startsWith("Note: "));
    await label.type("print(JSON.stringify(label.status()))");
    const status: Status = JSON.parse(label.output.at(-1)!);
    const report: Report = {
      version: REPORT_FORMAT_VERSION,
      board: image.board.id,
      panel: image.panel.id,
      engine,
      violations: label.violations,
      errors: [...label.uncaught, ...printed],
      notes: [...prepared.warnings, ...status.notes],
      refreshes: label.refreshes,
      deepSleep: label.isPanelAsleep,
      temperature: status.celsius ?? null,
      sensor: status.sensor ?? null,
      waveformTemperature: label.refreshLog.at(-1)?.celsius ?? null,
      updateBytes: command.length,
      peakBlocks: label.peakBlocks,
    };
    return { glass: label.glass, trace: label.trace, report };
  } finally {
    await label.close();
  }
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
