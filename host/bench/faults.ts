import type { SimulatedLabel } from "../simulator/simulated-label.js";

/** All that went wrong on a label. */
export function faultsOf({ output, uncaught, violations, halts }: SimulatedLabel): string[] {
  const failures = output.filter((line) => /failed/i.test(line) && !line.includes("newer tag"));
  return [...failures, ...uncaught, ...violations, ...(halts.watchdog > 0 ? ["the watchdog restarted it"] : [])];
}
