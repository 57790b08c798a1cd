import type { Board } from "../target/boards.js";
import type { Clock } from "./clock.js";
import { noise } from "./controllers/ram.js";
import type { Lm75 } from "./lm75.js";
import type { Pins } from "./pins.js";
import type { Recorder } from "./recorder.js";
import type { Scheduler } from "./scheduler.js";
import type { PanelSocket } from "./socket.js";
import type { World } from "./world.js";

const NRF52_MAX_HERTZ = 8_000_000;
// Neither rate has been measured. Native code is taken to be too fast for a read, and JavaScript is far slower.
const NATIVE_CLOCK_HERTZ = 4_000_000;
const JAVASCRIPT_CLOCK_HERTZ = 100_000;
/** Time stands still while code runs, so a loop that polls BUSY would never end. */
const MOST_READS_IN_ONE_WAKE = 100;
const FLOATING_LEVELS = noise(256, "floating");

export interface Parts {
  board: Board;
  pins: Pins;
  socket: PanelSocket;
  lm75: Lm75;
  scheduler: Scheduler;
  world: World;
  clock: Clock;
  recorder: Recorder;
}

/** The hardware calls of Espruino, on a modelled board. Both engines pass the firmware's calls on to it. */
export class Machine {
  private spiHertz: number | undefined;
  private softwareSpi: { sck: number; mosi: number; mode: number } | undefined;
  private i2cIsWired = false;
  private busyReads = 0;
  private floatingReads = 0;

  constructor(private readonly parts: Parts) {}

  pinMode(pin: number, mode: string): void {
    const { board, pins, recorder } = this.parts;
    if (![board.pins.busy, board.pins.mosi].includes(pin)) recorder.violation(`D${pin} was set to ${mode}`);
    pins.setInputMode(pin, mode);
  }

  digitalWrite(pin: number, value: number): void {
    const { board, pins, socket, clock } = this.parts;
    if (!this.mayDrive(pin)) return;
    socket.hertz = JAVASCRIPT_CLOCK_HERTZ;
    pins.write(pin, Number(Boolean(value)));
    if (pin === board.pins.sck && pins.level(pin) === 1) clock.advance(1000 / JAVASCRIPT_CLOCK_HERTZ);
  }

  digitalRead(pin: number): number {
    if (pin === this.parts.board.pins.busy && ++this.busyReads > MOST_READS_IN_ONE_WAKE) {
      throw new Error("the firmware polls a pin without sleeping");
    }
    return this.parts.pins.invert(pin, this.inputLevel(pin));
  }

  spiSetup(sck: number, mosi: number, baud: number, mode: number): void {
    const { board, pins, recorder } = this.parts;
    if (pins.isPeripheral(sck) && pins.isPeripheral(mosi)) recorder.violation("SPI was set up while it had its pins");
    this.spiHertz = undefined;
    if (sck !== board.pins.sck || mosi !== board.pins.mosi)
      return recorder.violation("SPI was set up on the wrong pins");
    if (mode !== 0) return recorder.violation(`SPI mode ${mode}, where the controller needs 0`);
    this.spiHertz = board.chip === "esp32" ? baud : Math.min(baud, NRF52_MAX_HERTZ);
    [sck, mosi].forEach((pin) => pins.giveToPeripheral(pin));
  }

  spiWrite(bytes: Uint8Array): void {
    const { board, pins, socket, clock, recorder } = this.parts;
    if (!this.spiHertz || !pins.isPeripheral(board.pins.sck) || !pins.isPeripheral(board.pins.mosi)) {
      return recorder.violation("SPI write without a working setup");
    }
    if (!socket.isSelected) return recorder.violation("SPI write while CS is not low");
    socket.hertz = this.spiHertz;
    socket.burst(bytes);
    clock.advance((bytes.length * 8000) / this.spiHertz);
  }

  softwareSpiSetup(sck: number, mosi: number, mode: number): void {
    if (mode & 1) return this.parts.recorder.violation(`software SPI mode ${mode}, which the model lacks`);
    this.softwareSpi = { sck, mosi, mode };
    [sck, mosi].filter((pin) => this.mayDrive(pin)).forEach((pin) => this.parts.pins.makeOutput(pin));
  }

  softwareSpiWrite(byte: number): void {
    const { socket, recorder } = this.parts;
    if (!this.softwareSpi) return recorder.violation("SPI write without a working setup");
    if (!socket.isSelected) return recorder.violation("SPI write while CS is not low");
    const { sck, mosi, mode } = this.softwareSpi;
    this.clockOut(
      [mosi],
      sck,
      Number(mode === 0),
      Uint8Array.from({ length: 8 }, (_, bit) => byte >> (7 - bit)),
    );
  }

  shiftOut(dataPins: number[], clockPin: number, pulseValue: boolean, values: Uint8Array): void {
    if ([clockPin, ...dataPins].every((pin) => this.mayDrive(pin))) {
      this.clockOut(dataPins, clockPin, Number(pulseValue), values);
    }
  }

  i2cSetup(scl: number, sda: number): void {
    const { board, recorder } = this.parts;
    this.i2cIsWired = scl === board.lm75?.scl && sda === board.lm75.sda;
    if (!this.i2cIsWired) recorder.violation("I²C was set up on the wrong pins");
  }

  i2cWrite(address: number, bytes: number[]): void {
    if (this.reachesLm75(address)) this.parts.lm75.write(bytes);
  }

  /** Software I²C takes no notice of a missing acknowledgement, and reads its own pull-ups. */
  i2cRead(address: number, count: number): number[] {
    const answer = this.reachesLm75(address) ? this.parts.lm75.read() : [];
    return Array.from({ length: count }, (_, index) => answer[index] ?? 0xff);
  }

  /** In quarters of °C on nRF52, and as one byte of °F on ESP32. */
  getTemperature(): number {
    const { board, world } = this.parts;
    if (board.chip !== "esp32") return Math.round(world.celsius.mcu * 4) / 4;
    return Math.max(0, Math.min(255, Math.round(world.celsius.mcu * 1.8 + 32)));
  }

  getTime(): number {
    return this.parts.clock.now / 1000;
  }

  startTimer(id: number, milliseconds: number): void {
    this.parts.scheduler.startTimer(id, milliseconds);
  }

  startWatch(id: number, pin: number): void {
    this.parts.scheduler.startWatch(id, () => this.inputLevel(pin));
  }

  cancel(id: number): void {
    this.parts.scheduler.cancel(id);
  }

  /** Call it each time that the interpreter is about to run. */
  wake(): void {
    this.busyReads = 0;
  }

  private reachesLm75(address: number): boolean {
    return this.i2cIsWired && address === this.parts.board.lm75?.address && this.parts.lm75.isFitted;
  }

  private mayDrive(pin: number): boolean {
    const { board, recorder } = this.parts;
    const isAllowed = pin !== board.pins.busy && Object.values(board.pins).includes(pin);
    if (!isAllowed) recorder.violation(`D${pin} was driven, and is not one of the panel's inputs`);
    return isAllowed;
  }

  private clockOut(dataPins: number[], clockPin: number, pulseValue: number, values: Uint8Array): void {
    const { pins, socket, clock } = this.parts;
    socket.hertz = NATIVE_CLOCK_HERTZ;
    let previous: number | undefined;
    for (const value of values) {
      if (value !== previous)
        dataPins.forEach((pin, index) => pins.setValue(pin, (value >> (dataPins.length - 1 - index)) & 1));
      previous = value;
      pins.setValue(clockPin, pulseValue);
      pins.setValue(clockPin, 1 - pulseValue);
    }
    clock.advance((values.length * 1000) / NATIVE_CLOCK_HERTZ);
  }

  private inputLevel(pin: number): number {
    const { board, pins, socket, recorder } = this.parts;
    if (pin !== board.pins.busy && pin !== board.pins.mosi)
      recorder.violation(`D${pin} was read, and is not BUSY or SDA`);
    const fromPanel = pin === board.pins.busy ? socket.busyLevel : socket.dataLevel;
    const level = pins.drivenLevel(pin) ?? fromPanel ?? pins.level(pin);
    return level ?? FLOATING_LEVELS[this.floatingReads++ % FLOATING_LEVELS.length] & 1;
  }
}
