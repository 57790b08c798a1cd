import type { SensorName } from "../../firmware/api.js";

/** docs/simulator.md says what each does. */
export const FAULTS = [
  "busy-high",
  "busy-low",
  "busy-unwired",
  "no-panel",
  "rst-unwired",
  "sda-unreadable",
  "no-lm75",
  "low-supply",
  "dead-booster",
  "cracked",
] as const;
export type Fault = (typeof FAULTS)[number];

export const ROOM_CELSIUS = 23;
const FRESH_CELL_MILLIVOLTS = 3000;
/** Below every level that either controller can be set to detect. */
const SPENT_CELL_MILLIVOLTS = 2100;

/** Ways in which a real panel may differ from its datasheet. Each has a setting that answers it. */
export interface Quirks {
  /** How many sources further on the glass starts. */
  sourceOffset?: number;
  mirrored?: boolean;
  inverted?: boolean;
  redInverted?: boolean;
  pingPong?: boolean;
  lacksPartialWaveform?: boolean;
  needsChipSelectPerByte?: boolean;
  needsUnlock?: boolean;
  /** A reset pulse longer than this cuts the power, and the controller does not start. */
  longestResetMs?: number;
  /** With no LM75, TSCL and TSDA are tied low rather than pulled up. */
  sensorLinesGrounded?: boolean;
  /** Each byte that is read comes as this, as over a level shifter that is too slow. */
  garbledReads?: number;
  /** The SSD1680's sensor leaves its register as it was at power-on. */
  lacksSensor?: boolean;
  /** A check that fails on a sound panel. */
  falseAlarm?: "break" | "high voltage";
}

/** A Wi-Fi network. A silent one is found, and then never answers. */
export interface AccessPoint {
  ssid: string;
  passphrase: string;
  isSilent?: boolean;
  /** So many tries to join it fail after each boot, as on a crowded channel. */
  missedTries?: number;
}

/** What surrounds a label. */
export class World {
  readonly faults = new Set<Fault>();
  /** At each sensor. They can differ, to show which one was used. */
  readonly celsius: Record<SensorName, number>;
  cellMillivolts = FRESH_CELL_MILLIVOLTS;
  accessPoint: AccessPoint | undefined;
  /** Whether a serial adapter is on the console's pins. */
  hasAdapter = true;

  constructor(
    celsius: number,
    readonly quirks: Quirks,
  ) {
    this.celsius = { panel: celsius, "panel-lm75": celsius, lm75: celsius, mcu: celsius };
  }

  get supplyMillivolts(): number {
    return this.faults.has("low-supply") ? SPENT_CELL_MILLIVOLTS : this.cellMillivolts;
  }
}
