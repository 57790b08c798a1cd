import type { Settings } from "../api.js";
import type { Panel } from "../panel/panel.js";

/** From, to, and the step. */
export type Span = readonly [number, number, number];

/** What one controller family makes of the settings. Each call throws on a value that it cannot take. */
export interface ControllerRules {
  /** The settings that only the other family, or only a panel with other inks, has. */
  lacking(panel: Panel): string[];
  offsets(panel: Panel): Span;
  mostSupplyMillivolts: number;
  /** For white, black, floating and red. */
  borderBytes(panel: Panel): number[];
  /** Commands, each followed by its parameters. */
  overrides(settings: Settings): number[][];
}

/** How many steps a value is above the start of its span. */
export function stepOf(name: string, value: unknown, span: Span): number {
  const steps = ((value as number) - span[0]) / span[2];
  if (typeof value == "number" && value >= span[0] && value <= span[1] && steps == Math.floor(steps)) return steps;
  throw new Error(`${name} must be a number from ${span[0]} to ${span[1]}, in steps of ${span[2]}`);
}

export function requireList(name: string, value: unknown, length: number, items: string): number[] {
  if (Array.isArray(value) && value.length == length) return value as number[];
  throw new Error(`${name} must be a list of ${length} ${items}`);
}

/** For `driveMillivolts`, which both families take in this form. */
export function requireDriveVoltages(value: unknown): number[] {
  const levels = requireList("driveMillivolts", value, 4, "voltages: gate, source high, source low and red");
  if (levels[3] >= levels[1]) throw new Error("driveMillivolts must have red below source high");
  return levels;
}
