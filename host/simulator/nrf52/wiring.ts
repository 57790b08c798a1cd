import type { PinDrive } from "../board/pins.js";
import { I2cTarget } from "./i2c-target.js";
import type { Surroundings } from "./peripherals/peripheral.js";
import { RX_PIN, type SerialAdapter } from "./serial-adapter.js";

/** Joins the chip's pins to the board's modelled parts. */
export class Wiring {
  private readonly sensor: I2cTarget | undefined;
  /** A line that floats keeps its charge. */
  private readonly lastLevels = new Uint8Array(32);
  private clockRoseAt = -Infinity;

  constructor(
    private readonly chip: Surroundings,
    private readonly adapter: SerialAdapter,
  ) {
    const { board, lm75 } = chip.hardware;
    this.sensor = board.lm75 && new I2cTarget(lm75, board.lm75.address);
  }

  levelOf(pin: number): number {
    const { pins } = this.chip.hardware;
    return (this.lastLevels[pin] =
      pins.drivenLevel(pin) ?? this.outsideLevel(pin) ?? pins.level(pin) ?? this.lastLevels[pin]);
  }

  setPin(pin: number, drive: PinDrive): void {
    const { board, pins, socket, clock, recorder } = this.chip.hardware;
    const isDriven = drive.role !== "input";
    if (pin === board.pins.sck && isDriven && drive.level === 1 && pins.level(pin) !== 1) {
      socket.hertz = Math.round(1000 / (clock.now - this.clockRoseAt));
      this.clockRoseAt = clock.now;
    }
    const isInput = pin === board.pins.busy || pin === board.pins.button || pin === board.pins.battery;
    if (isDriven && isInput) recorder.violation(`D${pin} was driven, and is not one of the panel's inputs`);
    const wasSelected = socket.isSelected;
    pins.set(pin, drive);
    this.levelOf(pin);
    if (pin === board.lm75?.scl || pin === board.lm75?.sda) {
      this.sensor!.follow(pins.drivenLevel(board.lm75.scl) ?? 1, pins.drivenLevel(board.lm75.sda) ?? 1);
    }
    if (wasSelected && !socket.isSelected) this.chip.losesPowerAt("command");
  }

  private outsideLevel(pin: number): number | undefined {
    const { board, socket, signals } = this.chip.hardware;
    if (pin === board.pins.busy) return socket.busyLevel;
    if (pin === board.pins.mosi) return socket.dataLevel;
    if (pin === board.pins.button) return signals.buttonLevel;
    if (pin === board.lm75?.sda && this.sensor!.pullsDataLow) return 0;
    return pin === RX_PIN ? this.adapter.level : undefined;
  }
}
