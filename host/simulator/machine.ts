import type { Board, Signal } from "../target/boards.js";
import type { Clock } from "./clock.js";
import type { Controller } from "./controllers/controller.js";
import type { Recorder } from "./recorder.js";

/** Faults in the wiring. */
export interface Faults {
  busyStuckAt?: 0 | 1;
}

const CONTROLLER_MAX_HERTZ = 20_000_000;
const NRF52_MAX_HERTZ = 8_000_000;
/** Time stands still while code runs, so a loop that polls BUSY would never end. */
const MOST_READS_IN_ONE_WAKE = 100;

/** A board's pins, SPI, timers and watches, as Espruino offers them, wired to a controller model. */
export class Machine {
  /** The timers and watches that have fired and wait for the interpreter. */
  private due: number[] = [];
  private readonly timers = new Map<number, () => void>();
  private readonly watches = new Map<number, { pin: number; level: number }>();
  /** The voltage on each output, after Espruino's inversion. */
  private readonly outputs = new Map<number, number>();
  private spiHertz: number | undefined;
  private readsInThisWake = 0;

  constructor(
    private readonly board: Board,
    private readonly controller: Controller,
    private readonly clock: Clock,
    private readonly recorder: Recorder,
    private readonly faults: Faults,
  ) {
    controller.onBusyChange = (): void => this.fireWatches();
  }

  pinMode(pin: number, mode: string): void {
    if (pin !== this.board.pins.busy || mode !== "input") this.recorder.violation(`D${pin} was set to ${mode}`);
    this.outputs.delete(pin);
  }

  digitalWrite(pin: number, value: number): void {
    const { cs, dc, rst } = this.board.pins;
    if (![cs, dc, rst].includes(pin)) return this.recorder.violation(`D${pin} was driven, and is not CS, DC or RST`);
    const level = this.inverted(pin, Number(Boolean(value)));
    this.outputs.set(pin, level);
    if (pin === rst) this.controller.setResetLine(level);
  }

  digitalRead(pin: number): number {
    if (++this.readsInThisWake > MOST_READS_IN_ONE_WAKE) throw new Error("the firmware polls a pin without sleeping");
    return this.inverted(pin, this.inputLevel(pin));
  }

  spiSetup(sck: number, mosi: number, baud: number, mode: number): void {
    const { pins, chip } = this.board;
    if (chip === "esp32" && this.spiHertz) this.recorder.violation("SPI was set up twice, which ESP32 warns of");
    this.spiHertz = undefined;
    const hertz = chip === "esp32" ? baud : Math.min(baud, NRF52_MAX_HERTZ);
    if (sck !== pins.sck || mosi !== pins.mosi) this.recorder.violation("SPI was set up on the wrong pins");
    else if (mode !== 0) this.recorder.violation(`SPI mode ${mode}, where the controller needs 0`);
    else if (!(hertz <= CONTROLLER_MAX_HERTZ)) this.recorder.violation(`SPI at ${hertz} Hz, above 20 MHz`);
    else this.spiHertz = hertz;
  }

  spiWrite(bytes: Uint8Array): void {
    if (!this.spiHertz) return this.recorder.violation("SPI write without a working setup");
    if (this.level("cs") !== 0) return this.recorder.violation("SPI write while CS is not low");
    if (this.level("dc") === undefined) return this.recorder.violation("SPI write while DC floats");
    if (this.level("dc") === 1) this.controller.receiveData(bytes);
    else bytes.forEach((code) => this.controller.receiveCommand(code));
    this.clock.advance((bytes.length * 8000) / this.spiHertz);
  }

  startTimer(id: number, milliseconds: number): void {
    const cancel = this.clock.after(milliseconds, () => this.due.push(id));
    this.timers.set(id, cancel);
  }

  startWatch(id: number, pin: number): void {
    this.watches.set(id, { pin, level: this.inputLevel(pin) });
  }

  /** Ends a timer or a watch. */
  cancel(id: number): void {
    this.timers.get(id)?.();
    this.timers.delete(id);
    this.watches.delete(id);
    this.due = this.due.filter((other) => other !== id);
  }

  /** Sleeps until a timer or watch fires, and returns it; or nothing, if none does by `limit`. */
  sleep(limit: number): number | undefined {
    while (this.due.length === 0 && this.clock.runNext(limit));
    this.readsInThisWake = 0;
    const id = this.due.shift();
    if (id !== undefined) this.timers.delete(id);
    return id;
  }

  /** Checks what would drain the cell of a label left like this. */
  checkAtRest(): void {
    if (this.level("rst") !== 1) this.recorder.violation("RST was not left high");
    if (this.level("cs") !== 1) this.recorder.violation("CS was not left high");
    if (this.watches.size > 0) this.recorder.violation("a pin was left watched");
    if (this.timers.size > 0) this.recorder.violation("a timer was left running");
    this.controller.checkAtRest();
  }

  private level(signal: Signal): number | undefined {
    return this.outputs.get(this.board.pins[signal]);
  }

  private inverted(pin: number, level: number): number {
    return this.board.invertedPins.includes(pin) ? 1 - level : level;
  }

  private inputLevel(pin: number): number {
    if (pin === this.board.pins.busy) return this.faults.busyStuckAt ?? this.controller.busyLevel;
    this.recorder.violation(`D${pin} was read, and is not BUSY`);
    return 0;
  }

  private fireWatches(): void {
    for (const [id, watch] of this.watches) {
      const level = this.inputLevel(watch.pin);
      if (level !== watch.level) this.due.push(id);
      watch.level = level;
    }
  }
}
