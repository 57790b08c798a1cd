/** A panel, as the files in `data/` describe it. */
export interface Panel {
  /** Pixels in one of the controller's rows. */
  sources: number;
  /** The number of those rows. */
  gates: number;
  /** Clockwise, from the controller's rows to the way the tag is read. */
  quarterTurns: number;
  hasRed: boolean;
  refreshTimeoutMs: number;
}

/** A pin. `inverted` is 1 where the board's Espruino build negates it. */
export interface Line {
  pin: number;
  inverted: number;
}

export interface Wiring {
  chipSelect: Line;
  dataCommand: Line;
  resetLine: Line;
  busyLine: Line;
  clockPin: number;
  dataPin: number;
  resetPulseMs: number;
}

/** Hands one ink's plane to `write`, some rows at a time. Red is 1 where it is inked; any other ink is 0. */
export type PaintPlane = (ink: number, write: (rows: Uint8Array) => void) => void;

/** What a step waits for before the next one runs. The MCU sleeps meanwhile. */
export interface Wait {
  /** Always waited. It gives BUSY time to respond. */
  settleMs: number;
  /** Then wait for BUSY to clear. This names the operation in errors. */
  busyAfter?: string;
  timeoutMs?: number;
  /** The operation outlasts `settleMs`, so a BUSY that is already clear is not connected. */
  mustBeBusy?: boolean;
}

export type Step = () => Wait | void;

/** One controller family. */
export interface Driver {
  /** The level of BUSY while the controller works. */
  busyLevel: number;
  /** From just after a hardware reset to a refreshed glass with the high voltages off. */
  refreshSteps(paint: PaintPlane): Step[];
  deepSleep(): void;
}
