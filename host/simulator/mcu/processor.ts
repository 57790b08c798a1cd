import type { Image } from "../../build/image.js";
import { fromUtf8Bytes } from "../../natives/strings.js";
import type { Halt } from "./chip.js";
import type { ChipState, Meter } from "../energy/meter.js";
import type { Terminal } from "../engines/engine.js";
import type { Hardware } from "../board/hardware.js";
import { Machine } from "./machine.js";
import type { Central } from "../radio/radio.js";

/** Runs an image from boot to boot, each of which has a fresh `Machine`. */
export abstract class Processor {
  /** What the label has printed. */
  readonly output: string[] = [];
  /** The messages of errors that nothing caught. */
  readonly uncaught: string[] = [];
  /** How often it has stopped, by cause. */
  readonly halts: Record<Halt, number> = { "power cut": 0, watchdog: 0, reboot: 0, "deep sleep": 0 };
  wakes = 0;
  machine!: Machine;
  abstract readonly central: Central;
  protected readonly terminal: Terminal = {
    print: (line) => this.output.push(fromUtf8Bytes(line)),
    uncaught: (message) => this.uncaught.push(fromUtf8Bytes(message)),
  };

  constructor(
    public image: Image,
    protected readonly hardware: Hardware,
    protected readonly meter: Meter | undefined,
  ) {}

  abstract get peakBlocks(): number | null;
  abstract get isAtWork(): boolean;
  abstract get chipState(): ChipState;
  abstract start(lastHalt: Halt): Promise<void>;
  abstract restart(halt: Halt): Promise<void>;
  /** Runs a line as if typed at the REPL. It is one character to a byte. */
  abstract evaluate(line: string): Promise<void>;
  /** Lets virtual time pass while `goesOn`, up to `limit` on the board's clock. */
  abstract run(limit: number, goesOn: () => boolean): Promise<void>;
  /** Checks what the chip itself has left running. */
  abstract checkAtRest(): void;
  abstract close(): Promise<void>;

  protected beginBoot(lastHalt: Halt): void {
    this.machine = new Machine(this.hardware, lastHalt);
    this.meter?.countBoot();
  }

  protected endBoot(halt: Halt): void {
    const { scheduler, recorder, controller, pins, clock } = this.hardware;
    this.halts[halt]++;
    scheduler.cancelAll();
    if (halt === "deep sleep") this.hardware.checkAtRest();
    recorder.excuse(() => {
      if (halt === "power cut") controller.setPower(false);
      pins.releaseAll();
    });
    if (halt === "power cut") this.hardware.timeOffsetMs = -clock.now;
  }

  protected checkRadio(): void {
    if (this.machine.bluetooth.offersRepl) this.hardware.recorder.violation("Bluetooth offers the REPL");
  }
}
