import { utcOffsetMinutes } from "../../catalog/time-zone.js";
import type { SimulatedLabel } from "../simulated-label.js";
import { cellYears } from "./figures.js";
import type { EnergyPart } from "./meter.js";

const DAY_MS = 86_400_000;
/** The least that an ESP32 can be told to keep its REPL open. */
const BRIEF_AWAKE_SECONDS = 30;
/** An nRF52 notices an adapter well within this time. */
const CONSOLE_WAIT_MS = 300_000;

/** A label's days in a shop. */
export interface Routine {
  days: number;
  changesPerDay: number;
  /** In seconds since 1970. */
  start: number;
  timeZone?: string;
  /** Whether a change needs the serial adapter, which is otherwise unplugged. */
  isByWire: boolean;
  /** Sends a price change, given how many more will follow. */
  change(changesLeft: number, now: number): Promise<void>;
}

/** What a routine cost. All of it is modelled. */
export interface Energy {
  days: number;
  changesPerDay: number;
  /** Where the average current goes. */
  microamps: Record<EnergyPart, number>;
  cr2450Years: number;
  /** Of the most worn flash page. */
  mostErases: number;
}

export function timeCommand(now: number, timeZone: string | undefined): string {
  return `label.setTime(${now}, ${utcOffsetMinutes(timeZone, now)})`;
}

/** Lets the days pass, with the price changes evenly spread over them. */
export async function liveThrough(label: SimulatedLabel, routine: Routine): Promise<void> {
  const { clock, board } = label.hardware;
  const changes = Math.round(routine.days * routine.changesPerDay);
  const span = routine.days * DAY_MS;
  const waitUntil = (milliseconds: number): Promise<void> => label.wait(Math.max(0, milliseconds - clock.now));
  label.setAdapter(false);
  for (let change = 0; change < changes; change++) {
    await waitUntil(((change + 0.5) * span) / changes);
    // A label takes no frame during a refresh.
    await label.settle();
    label.setAdapter(routine.isByWire);
    if (board.chip === "esp32") {
      // Only a reset opens its REPL, and that loses the clock.
      await label.cutPower();
      await label.type(timeCommand(routine.start + Math.round(clock.now / 1000), routine.timeZone));
      await label.type(`label.stayAwake(${BRIEF_AWAKE_SECONDS})`);
    } else if (routine.isByWire) {
      await label.run(CONSOLE_WAIT_MS, () => !label.isUartOn);
    }
    await routine.change(changes - 1 - change, routine.start + Math.round(clock.now / 1000));
    await label.settle();
    label.setAdapter(false);
  }
  await waitUntil(span);
  await label.settle();
}

export function averageOf({ microamps }: Pick<Energy, "microamps">): number {
  return Object.values(microamps).reduce((sum, part) => sum + part);
}

/** The CPU's share. The nrf52 engine counts nearly all of it as code. */
export function cpuMicroampsOf({ microamps }: Pick<Energy, "microamps">): number {
  return microamps.code + microamps.SPI + microamps["chip awake"];
}

export function energyOf(label: SimulatedLabel, { days, changesPerDay }: Routine, codeMicroamps?: number): Energy {
  const { clock, storage } = label.hardware;
  const parts = Object.entries(label.meter!.charges).map(([part, charge]) => [part, (1000 * charge) / clock.now]);
  const microamps = Object.fromEntries(parts) as Energy["microamps"];
  microamps.code = codeMicroamps ?? microamps.code;
  const cr2450Years = cellYears(averageOf({ microamps }));
  return { days, changesPerDay, microamps, cr2450Years, mostErases: Math.max(...storage.erases) };
}
