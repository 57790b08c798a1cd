import type { Status } from "../api.js";
import type { PackedList } from "../raster/packed-list.js";

/** What it takes to draw for a panel. */
export interface Panel {
  /** Pixels in one of the controller's rows. */
  sources: number;
  /** The number of those rows. */
  gates: number;
  /** Clockwise, from the controller's rows to the way the tag is read. */
  quarterTurns: number;
  hasRed: boolean;
}

/** What it takes to refresh one. */
export interface PanelRatings {
  sources: number;
  gates: number;
  hasRed: boolean;
  refreshTimeoutMs: number;
  minCelsius: number;
  maxCelsius: number;
}

/** Whether a panel shows the opposite of what its controller's datasheet says, in each plane. */
export interface Polarity {
  flipsBlack?: boolean;
  flipsRed?: boolean;
}

/** A panel with its settings, checked and turned into what the driver sends. `settings/` makes it. */
export interface Tuning extends Panel, Polarity {
  mirrored?: boolean;
  offsetBytes?: number;
  borderByte: number;
  /** Set by `label.trace`, and never stored. It prints a command and has it sent; or, with no `send`, bytes that were read. */
  tracer?: (send: ((command: number, parameters?: number[]) => void) | 0, command: number, bytes?: number[]) => void;
  /** Partial refreshes between two full ones. */
  mostPartials?: number;
  mostWindowRows?: number;
  clearAfterSeconds?: number;
  sleepLosesRam?: boolean;
  pulseMs: number;
  /** RST rests low, for a module on which that cuts the power. */
  parksResetLow?: boolean;
  selectsEachByte?: boolean;
  skipsReads?: boolean;
  leastMillivolts?: number;
  checksBreak?: boolean;
  /** Commands, each followed by its parameters. */
  overrides?: number[][];
}

/** A pin's number, plus `INVERTED` where the board's Espruino build negates it. */
export type Line = number;
export const INVERTED = 64;

export interface Wiring {
  chipSelect: Line;
  dataCommand: Line | undefined;
  resetLine: Line;
  busyLine: Line;
  clockLine: Line;
  dataLine: Line;
  busSelect: Line | undefined;
  /** High switches the panel on. An active-low switch counts as an inversion. */
  powerLine: Line | undefined;
  isThreeWire: boolean;
}

export interface Lm75Wiring {
  clockPin: number;
  dataPin: number;
  busAddress: number;
}

/** The time that BUSY takes to show an operation. */
export const BUSY_RESPONSE_MS = 1;

/** What a step waits for before the next one runs. The MCU sleeps meanwhile. */
export interface Wait {
  /** Always waited; but `BUSY_RESPONSE_MS` is not, once BUSY has responded. */
  settleMs: number;
  /** Then wait for BUSY to clear. This names the operation in errors. */
  busyAfter?: string;
  /** Only a refresh has its own. Its end is then confirmed by a read of the status. */
  timeoutMs?: number;
  /** The operation is too long to miss, so a BUSY that never shows it is at fault. */
  mustBeBusy?: boolean;
}

/** Steps that a step returns run next. Until then they take no RAM. */
export type Step = () => Wait | Step[] | void;

/** What the module of a controller family exports. Its steps start after a hardware reset, and end with the high voltages off. */
export interface Driver {
  /** The level of BUSY while the controller works. */
  busyLevel: number;
  /** The status register, or 0 if what comes back cannot be one. */
  readStatus(): number;
  /** Whether such a register says that the controller is at work. */
  showsWork(register: number): boolean;
  /** Fills in the checks of `status`, and runs `sense` at the point that costs least. */
  examine(status: Status, sense: Step): Step[];
  /** Sets `status.celsius` from the controller's own sensor, or from an LM75 behind it, if there is a reading. */
  readTemperature(status: Status, isExternal: boolean): Step[];
  /** Puts a picture on the glass; partly, if it can, when given the one that is there now. */
  refreshGlass(status: Status, wanted: PackedList, previous?: PackedList): Step[];
  powerOff(): void;
  enterDeepSleep(losesRam?: boolean): void;
}
