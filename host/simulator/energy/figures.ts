// Every figure of the energy model but the panels' own. docs/figures.md gives the source of each.
import type { ChipName } from "../../target/chips.js";

export interface ChipFigures {
  /** With its timer running and no code. An ESP32 is then in deep sleep. */
  sleepMicroamps: number;
  runningMicroamps: number;
  /** Of the cycles that an nRF52 would take. */
  cyclesPerSecond: number;
  /** Before any of the firmware runs. */
  bootSeconds: number;
}

const NRF52: ChipFigures = { sleepMicroamps: 3, runningMicroamps: 8000, cyclesPerSecond: 64e6, bootSeconds: 1 };

export const CHIPS: Record<ChipName, ChipFigures> = {
  nrf52832: NRF52,
  nrf52840: NRF52,
  esp32: { sleepMicroamps: 10, runningMicroamps: 68000, cyclesPerSecond: 120e6, bootSeconds: 1 },
};

export const WATCH_MICROAMPS = 9;
export const ADVERT_MICROCOULOMBS = 14;
export const CONNECTED_MICROAMPS = 900;
export const CONNECTION_SECONDS = 5;
/** Espruino on nRF52 wakes this often, or a little before its watchdog would fire, and runs no JavaScript. */
export const LONGEST_IDLE_SECONDS = 240;
export const WATCHDOG_SHARE = 32768 / 34000;
/** It also wakes to start its adverts again, which end after this long. */
export const ADVERTS_END_SECONDS = 180;
// As counted on the emulated chip. The radio wakes the CPU after each advert, and each interval of a connection.
export const IDLE_PASS_CYCLES = 30_000;
export const ADVERT_WAKE_CYCLES = 112;
export const CONNECTED_CYCLES_A_SECOND = 14_000;
/** While it is enabled, it keeps the fast clock running. */
export const UART_MICROAMPS = 1000;

export const PANEL_AWAKE_MICROAMPS = 20;
export const LM75_MICROAMPS = { awake: 1000, shutDown: 4 };
export const LED_MICROAMPS = 5000;
export const PULL_MICROAMPS = 300;
/** What one user measured of a sleeping 2.13" module until RST got a pull-up. No datasheet gives a figure. */
export const FLOATING_MICROAMPS = 500;

export const ERASE_SECONDS = 0.09;
export const WRITE_SECONDS_A_BYTE = 0.000085;
/** On top of the CPU, which waits. */
export const FLASH_MICROAMPS = 8000;

const CR2450 = { milliampHours: 620, usableShare: 0.7, lossAYear: 0.01 };

const HOURS_A_YEAR = 365.25 * 24;

/** How long a CR2450 lasts at an average current. */
export function cellYears(microamps: number): number {
  const { milliampHours, usableShare, lossAYear } = CR2450;
  return (milliampHours * usableShare) / ((microamps / 1000) * HOURS_A_YEAR + milliampHours * lossAYear);
}
