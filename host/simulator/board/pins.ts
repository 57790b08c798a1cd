import type { Board } from "../../target/boards.js";
import { hasPulls } from "../../target/chips.js";

/** What the chip does with a pin. */
export interface PinDrive {
  /** "peripheral" where hardware SPI has the pin. */
  role: "input" | "output" | "peripheral";
  /** What it drives, or would as an output. */
  level: number;
  pull?: number;
}

interface PinState extends PinDrive {
  /** After `pinMode`, Espruino's reads and writes leave the role alone. */
  isManual: boolean;
}

const PULLS: Record<string, number> = { input_pulldown: 0, input_pullup: 1 };

/** A chip's pins as Espruino handles them. Levels are those on the wire, after its inversion. */
export class Pins {
  onChange: (pin: number) => void = () => {};
  private states: PinState[] = [];

  constructor(private readonly board: Board) {}

  /** From Espruino's value of a pin to the level on its wire, or back. */
  invert(pin: number, value: number): number {
    return this.board.invertedPins.includes(pin) ? 1 - value : value;
  }

  drivenLevel(pin: number): number | undefined {
    const { role, level } = this.stateOf(pin);
    return role === "input" ? undefined : level;
  }

  /** Driven or pulled. */
  level(pin: number): number | undefined {
    return this.drivenLevel(pin) ?? this.stateOf(pin).pull;
  }

  isPeripheral(pin: number): boolean {
    return this.stateOf(pin).role === "peripheral";
  }

  setInputMode(pin: number, mode: string): void {
    const pull = mode in PULLS && hasPulls(this.board.chip, pin) ? this.invert(pin, PULLS[mode]) : undefined;
    this.change(pin, { role: "input", pull, isManual: true });
  }

  /** As an ESP32's `setWatch` does, whatever the pin's mode was, and with no inversion. */
  pullUp(pin: number): void {
    this.change(pin, { role: "input", pull: hasPulls(this.board.chip, pin) ? 1 : undefined });
  }

  write(pin: number, value: number): void {
    const level = this.invert(pin, value);
    this.change(pin, this.stateOf(pin).isManual ? { level } : { level, role: "output" });
  }

  /** As native code does, which leaves the role alone. */
  setValue(pin: number, value: number): void {
    if (!this.isPeripheral(pin)) this.change(pin, { level: this.invert(pin, value) });
  }

  makeOutput(pin: number): void {
    this.change(pin, { role: "output", pull: undefined });
  }

  giveToPeripheral(pin: number): void {
    this.change(pin, { role: "peripheral", level: 0, pull: undefined });
  }

  /** For a chip on which Espruino's own code handles the pins. */
  set(pin: number, drive: PinDrive): void {
    this.change(pin, drive);
  }

  /** As after a reset of the chip. */
  releaseAll(): void {
    const pins = Object.keys(this.states).map(Number);
    this.states = [];
    pins.forEach(this.onChange);
  }

  private stateOf(pin: number): PinState {
    return (this.states[pin] ??= { role: "input", level: 0, isManual: false });
  }

  private change(pin: number, change: Partial<PinState>): void {
    Object.assign(this.stateOf(pin), change);
    this.onChange(pin);
  }
}
