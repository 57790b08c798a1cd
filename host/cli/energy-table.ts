import type { Report } from "../simulator/simulate.js";
import type { Board } from "../target/boards.js";

function count(amount: number, noun: string, plural: string = `${noun}s`): string {
  return `${amount} ${amount === 1 ? noun : plural}`;
}

/** Where a label's current goes, largest first, and what that means for its cell. */
export function describeEnergy({ energy, averageMicroamps, refreshes }: Report, { chip }: Board): string {
  const { days, changesPerDay, microamps, cr2450Years, mostErases } = energy!;
  const row = (value: number, name: string): string => `${value.toFixed(2).padStart(9)} µA  ${name}`;
  const parts = Object.entries(microamps).filter(([, value]) => value > 0);
  const life = cr2450Years >= 1 ? `${cr2450Years.toFixed(1)} years` : count(Math.floor(365 * cr2450Years), "day");
  return [
    `Modelled, not measured: ${count(days, "day")}, ${count(changesPerDay, "price change")} a day, ` +
      count(refreshes, "refresh", "refreshes"),
    ...parts.sort(([, a], [, b]) => b - a).map(([name, value]) => row(value, name)),
    row(averageMicroamps!, "on average"),
    chip === "esp32"
      ? `A CR2450 holds the charge for ${life}, but cannot drive an ESP32. Wi-Fi and the rest of the board are not counted`
      : `A CR2450 lasts ${life}`,
    `The most worn flash page was erased ${count(mostErases, "time")}`,
  ].join("\n");
}
