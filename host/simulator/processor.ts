import type { Image } from "../build/image.js";
import { fromUtf8Bytes } from "../natives/strings.js";
import type { Halt } from "./chip.js";
import type { Meter } from "./energy/meter.js";
import type { Boot, Engine } from "./engines/engine.js";
import type { Hardware } from "./hardware.js";
import { Machine } from "./machine.js";

export type StartEngine = (boot: Boot) => Promise<Engine>;

/** The timer that ends a deep sleep. The firmware's own count from 1. */
const DEEP_SLEEP_TIMER = 0;

/** Runs an image from boot to boot: each has a fresh engine and a fresh `Machine`. */
export class Processor {
  /** What the label has printed. */
  readonly output: string[] = [];
  /** The messages of errors that nothing caught. */
  readonly uncaught: string[] = [];
  /** How often it has stopped, by cause. */
  readonly halts: Record<Halt, number> = { "power cut": 0, watchdog: 0, reboot: 0, "deep sleep": 0 };
  machine!: Machine;
  private engine!: Engine;
  private earlierPeak: number | null = null;

  constructor(
    public image: Image,
    private readonly startEngine: StartEngine,
    private readonly hardware: Hardware,
    private readonly meter: Meter | undefined,
  ) {}

  get peakBlocks(): number | null {
    const peak = this.engine.peakBlocks();
    return peak === null ? null : Math.max(peak, this.earlierPeak ?? 0);
  }

  evaluate(code: string): Promise<void> {
    return this.execute(() => this.engine.evaluate(code));
  }

  /** Wakes it for a timer or a watch. */
  fire(id: number): Promise<void> {
    return id === DEEP_SLEEP_TIMER ? this.start("deep sleep") : this.execute(() => this.engine.fire(id));
  }

  close(): Promise<void> {
    return this.engine.close();
  }

  start(lastHalt: Halt): Promise<void> {
    const { image, hardware, meter } = this;
    const machine = (this.machine = new Machine(hardware, lastHalt));
    const terminal = {
      print: (line: string): unknown => this.output.push(fromUtf8Bytes(line)),
      uncaught: (message: string): unknown => this.uncaught.push(fromUtf8Bytes(message)),
    };
    meter?.countBoot();
    return this.execute(async () => {
      this.engine = await this.startEngine({ image, hardware, machine, terminal, spend: meter?.spend });
    });
  }

  async restart(halt: Halt): Promise<void> {
    const { scheduler, recorder, controller, pins, clock } = this.hardware;
    this.halts[halt]++;
    this.earlierPeak = this.peakBlocks;
    await this.engine.close();
    scheduler.cancelAll();
    if (halt === "deep sleep") this.hardware.checkAtRest();
    recorder.excuse(() => {
      if (halt === "power cut") controller.setPower(false);
      pins.releaseAll();
    });
    if (halt === "power cut") this.hardware.timeOffsetMs = -clock.now;
    if (halt === "deep sleep") scheduler.startTimer(DEEP_SLEEP_TIMER, this.machine.deepSleepMs);
    else await this.start(halt);
  }

  /** Runs the firmware until it is idle, and follows up what became of its chip. */
  private async execute(work: () => Promise<unknown>): Promise<void> {
    this.machine.wake();
    await (this.meter ? this.meter.whileRunning(work) : work());
    const halt = this.machine.halt ?? (this.hardware.fuse.blows("wait") ? "power cut" : undefined);
    if (halt) await this.restart(halt);
    else if (this.machine.bluetooth.offersRepl) this.hardware.recorder.violation("Bluetooth offers the REPL");
  }
}
