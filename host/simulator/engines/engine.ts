/** The other end of the label's serial console. Text is one character to a byte. */
export interface Terminal {
  print(line: string): void;
  uncaught(message: string): void;
}

/** An interpreter that has booted an image. Each call returns when the interpreter is idle again. */
export interface Engine {
  /** Runs a line as if typed at the REPL. It is one character to a byte. */
  evaluate(line: string): Promise<void>;
  /** Runs the callback of a timer or a watch. */
  fire(id: number): Promise<void>;
  /** The most RAM seen in use, in an nRF52832's blocks, where the engine can tell. */
  peakBlocks(): number | null;
  close(): Promise<void>;
}

/** Real time after which a piece of firmware is taken to hang. */
export const HANG_MS = 60_000;
