import { setTimeout as pause } from "node:timers/promises";
import type { Image } from "../../build/image.js";
import type { Halt } from "./chip.js";
import type { ChipState, Meter } from "../energy/meter.js";
import type { Boot, Engine } from "../engines/engine.js";
import type { Hardware } from "../board/hardware.js";
import { Processor } from "./processor.js";
import type { Central } from "../radio/radio.js";

export type StartEngine = (boot: Boot) => Promise<Engine>;

/** The timer that ends a deep sleep. The firmware's own count from 1. */
const DEEP_SLEEP_TIMER = 0;
/** A label that wakes this often with no long sleep between never comes to rest. */
const MOST_WAKES = 1000;
const LONG_SLEEP_MS = 100_000;
const NETWORK_STEP_MS = 10;

/** Runs an image on an interpreter of the host's, a fresh one for each boot. Its timers are the simulator's. */
export class HostedProcessor extends Processor {
  readonly central: Central = {
    connect: () => this.evaluate('$radio.connect("00:00:00:00:00:01 random")'),
    write: (bytes) =>
      this.evaluate(`$radio.write({data: E.toArrayBuffer(atob("${Buffer.from(bytes).toString("base64")}"))})`),
    disconnect: async () => this.machine.disconnect(),
  };

  private engine!: Engine;
  private earlierPeak: number | null = null;

  constructor(
    image: Image,
    hardware: Hardware,
    meter: Meter | undefined,
    private readonly startEngine: StartEngine,
  ) {
    super(image, hardware, meter);
  }

  get peakBlocks(): number | null {
    const peak = this.engine.peakBlocks();
    return peak === null ? null : Math.max(peak, this.earlierPeak ?? 0);
  }

  get isAtWork(): boolean {
    return this.hardware.scheduler.isAtWork;
  }

  get chipState(): ChipState {
    const { halt, bluetooth, watchdogSeconds, isUartOn } = this.machine;
    const isWatchingPin = this.hardware.scheduler.isWatching;
    return {
      isInDeepSleep: halt === "deep sleep",
      isUartOn,
      isWatchingPin,
      bluetooth,
      idleLoop: { watchdogSeconds },
    };
  }

  /** A refresh is left to virtual time, since the label has then done listening. */
  private get isOnline(): boolean {
    const { asleep, isPowered } = this.hardware.controller;
    return this.machine.wifi.openSockets > 0 && !this.machine.halt && (asleep || !isPowered);
  }

  evaluate(line: string): Promise<void> {
    return this.execute(() => this.engine.evaluate(line));
  }

  async run(limit: number, goesOn: () => boolean): Promise<void> {
    const { clock, scheduler, recorder } = this.hardware;
    for (let wakes = 0; wakes < MOST_WAKES; wakes++) {
      const since = clock.now;
      if (this.isOnline && goesOn()) await this.waitOnline(limit);
      const id = goesOn() ? scheduler.sleep(limit) : undefined;
      if (id === undefined) return;
      if (clock.now - since > LONG_SLEEP_MS) wakes = 0;
      this.wakes++;
      await (id === DEEP_SLEEP_TIMER ? this.start("deep sleep") : this.execute(() => this.engine.fire(id)));
    }
    recorder.violation(`the MCU woke ${MOST_WAKES} times without coming to rest`);
  }

  checkAtRest(): void {
    const { scheduler, board, recorder } = this.hardware;
    const { registers } = this.machine;
    // The button may be watched. One timer is for the next wake, and one more may be for the console.
    const tendsConsole = registers?.startedWithUart ?? true;
    scheduler.checkAtRest(Number(typeof board.pins.button === "number"), tendsConsole ? 2 : 1);
    if (registers?.isSpimEnabled) recorder.violation("SPIM was left enabled");
  }

  start(lastHalt: Halt): Promise<void> {
    this.beginBoot(lastHalt);
    const { image, hardware, machine, terminal, meter } = this;
    return this.execute(async () => {
      this.engine = await this.startEngine({ image, hardware, machine, terminal, spend: meter?.spend });
      if (hardware.board.chip === "esp32" && !machine.halt) machine.restoreWifi();
    });
  }

  async restart(halt: Halt): Promise<void> {
    this.earlierPeak = this.peakBlocks;
    await this.engine.close();
    this.endBoot(halt);
    if (halt === "deep sleep") this.hardware.scheduler.startTimer(DEEP_SLEEP_TIMER, this.machine.deepSleepMs);
    else await this.start(halt);
  }

  close(): Promise<void> {
    return this.engine.close();
  }

  /** Runs the firmware until it is idle, and follows up what became of its chip. */
  private async execute(work: () => Promise<unknown>): Promise<void> {
    this.machine.wake();
    await (this.meter ? this.meter.whileRunning(work) : work());
    const halt = this.machine.halt ?? (this.hardware.fuse.blows("wait") ? "power cut" : undefined);
    if (halt) await this.restart(halt);
    else this.checkRadio();
  }

  /** A socket is real, so virtual time may pass no faster than real time until a timer is due. */
  private async waitOnline(limit: number): Promise<void> {
    const { clock, scheduler } = this.hardware;
    for (clock.advance(0); this.isOnline && !scheduler.isDue && clock.now < limit;) {
      await pause(NETWORK_STEP_MS);
      await this.evaluate("$radio.deliver()");
      clock.advance(Math.min(NETWORK_STEP_MS, limit - clock.now));
    }
  }
}
