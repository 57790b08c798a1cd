import { buildImage } from "../build/image.js";
import type { Plan } from "../catalog/plan.js";
import { simulatePlan, type Report } from "../simulator/simulate.js";
import type { EngineName } from "../simulator/simulated-label.js";
import { loadBoard } from "../target/boards.js";
import { loadPanel } from "../target/panels.js";
import { EXAMPLES, repriced, START } from "./loads.js";

export interface Life {
  panel: string;
  days: number;
  /** These replace those of the board file. */
  fields?: object;
  engine?: EngineName;
  plan?: Plan;
}

/** The days of an `mdbt42q` with three changes in each, and how many seconds the simulation took, with its build. */
export async function liveDays(life: Life): Promise<Report & { seconds: number }> {
  const { panel, days, fields, engine = "node", plan = { tag: EXAMPLES[0], schedule: [] } } = life;
  const began = performance.now();
  const image = await buildImage(loadBoard("mdbt42q", { ...fields }), loadPanel(panel));
  const changedPlan = (raise: number): Plan => ({ ...plan, tag: repriced(plan.tag, raise) });
  const { report } = await simulatePlan(image, plan, engine, { start: START, timeZone: "UTC", days, changedPlan });
  return { ...report, seconds: (performance.now() - began) / 1000 };
}
