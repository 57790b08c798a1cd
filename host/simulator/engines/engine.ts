import type { Image } from "../../build/image.js";
import type { Hardware } from "../board/hardware.js";
import type { Machine } from "../mcu/machine.js";

/** The other end of the label's serial console. Text is one character to a byte. */
export interface Terminal {
  print(line: string): void;
  uncaught(message: string): void;
}

/** What an engine starts from. */
export interface Boot {
  image: Image;
  hardware: Hardware;
  machine: Machine;
  terminal: Terminal;
  /** Told of the interpreter's modelled work, in an nRF52's cycles. Only the Node engine can count that. */
  spend?: (cycles: number) => void;
}

/** An interpreter that has booted an image. Each call returns when it is idle again, or its chip has halted. */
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
