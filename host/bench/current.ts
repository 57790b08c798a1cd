import { describeEnergy } from "../cli/energy-table.js";
import { tellFailure } from "../cli/messages.js";
import { averageOf, cpuMicroampsOf, type Energy } from "../simulator/energy/days.js";
import { failuresOf } from "../simulator/simulate.js";
import { loadBoard } from "../target/boards.js";
import { liveDays, type Life } from "./life.js";
import { rounded, type Score } from "./scores.js";
import { inThread } from "./threads.js";

const PANEL = "e0213a189";
const YEAR_BUDGET_SECONDS = 60;
/** A year there would take a quarter of an hour. */
const DAYS_ON_THE_CHIP = 7;
const PINS = { cs: "D14", dc: "D15", rst: "D16", busy: "D17", sck: "D19", mosi: "D20", led: "D1" };

const LABELS = [
  { name: "mdbt42q", fields: {}, beside: "a floor of 6.9", mustReach: 9.7, aim: 9 },
  {
    name: "with a power switch",
    fields: { pins: { ...PINS, power: "D4" } },
    beside: "a floor of 3.9",
    mustReach: 6.7,
    aim: 6,
  },
];

function live(life: Omit<Life, "panel">): ReturnType<typeof liveDays> {
  return inThread(new URL("life.js", import.meta.url).href, liveDays, { ...life, panel: PANEL });
}

/** A year on Node. With `hasChip`, the CPU's share is taken from some days on the chip instead. */
export function scoreCurrent(hasChip: boolean): Promise<Score[]> {
  const scores = LABELS.map(async ({ name, fields, ...limits }): Promise<Score> => {
    const [year, onChip] = await Promise.all([
      live({ fields, days: 365 }),
      hasChip ? live({ fields, days: DAYS_ON_THE_CHIP, engine: "nrf52" }) : undefined,
    ]);
    console.log(`${PANEL}, ${name}, simulated in ${year.seconds.toFixed(0)} s`);
    console.log(describeEnergy(year, loadBoard("mdbt42q")));
    if (year.seconds > YEAR_BUDGET_SECONDS) tellFailure(`a year took over ${YEAR_BUDGET_SECONDS} s to simulate`);
    [year, onChip].flatMap((report) => (report ? failuresOf(report) : [])).forEach(tellFailure);
    const [counted, measured] = [year, onChip ?? year].map(({ energy }) => cpuMicroampsOf(energy as Energy));
    if (onChip)
      console.log(`The CPU takes ${rounded(counted)} µA there, and ${rounded(measured)} on the chip, which is scored`);
    return { measure: `Modelled µA, ${name}`, results: [averageOf(year.energy!) - counted + measured], ...limits };
  });
  return Promise.all(scores);
}
