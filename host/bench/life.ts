import { buildImage } from "../build/image.js";
import type { Plan } from "../catalog/plan.js";
import { tellFailure } from "../cli/messages.js";
import { failuresOf, simulatePlan, type Report } from "../simulator/simulate.js";
import { loadBoard } from "../target/boards.js";
import { loadPanel } from "../target/panels.js";
import { EXAMPLES, repriced, START } from "./loads.js";

/** A label's days with three changes in each, and how many seconds the simulation took, with its build. */
export async function liveDays(
  board: string,
  panel: string,
  days: number,
  plan: Plan = { tag: EXAMPLES[0], schedule: [] },
): Promise<Report & { seconds: number }> {
  const began = performance.now();
  const image = await buildImage(loadBoard(board), loadPanel(panel));
  const changedPlan = (raise: number): Plan => ({ ...plan, tag: repriced(plan.tag, raise) });
  const { report } = await simulatePlan(image, plan, "node", { start: START, timeZone: "UTC", days, changedPlan });
  failuresOf(report).forEach(tellFailure);
  return { ...report, seconds: (performance.now() - began) / 1000 };
}
