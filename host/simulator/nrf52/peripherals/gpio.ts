import type { Surroundings } from "./peripheral.js";
import type { Wiring } from "../wiring.js";

const [OUT, OUT_SET, OUT_CLEAR, IN, DIRECTIONS, FIRST_CONFIGURATION] = [0x504, 0x508, 0x50c, 0x510, 0x514, 0x700];
const PIN_COUNT = 32;
const [IS_OUTPUT, INPUT_DISCONNECTED] = [1, 2];
/** By the two bits of the configuration that choose each. */
const PULLS = [undefined, 0, undefined, 1];
const SENSED_LEVELS = [undefined, undefined, 1, 0];
/** From here on the drive modes let go of a 1. */
const FIRST_OPEN_DRAIN = 6;

/** The port of 32 pins. */
export class Gpio {
  /** Told when a level, or what is sensed, may have changed. */
  onChange: () => void = () => {};
  private out = 0;
  private readonly configurations = new Uint32Array(PIN_COUNT).fill(INPUT_DISCONNECTED);
  private sensingPins: number[] = [];
  private peripheralPins: number[] = [];

  constructor(
    private readonly chip: Surroundings,
    private readonly wiring: Wiring,
  ) {}

  get isSensing(): boolean {
    return this.sensingPins.length > 0;
  }

  /** The DETECT signal: some pin is at the level that it senses. */
  get detects(): boolean {
    return this.sensingPins.some(
      (pin) => this.wiring.levelOf(pin) === SENSED_LEVELS[(this.configurations[pin] >> 16) & 3],
    );
  }

  isSensed(pin: number): boolean {
    return this.sensingPins.includes(pin);
  }

  read(offset: number): number {
    if (offset === OUT) return this.out;
    if (offset === IN)
      return this.bitsWhere(
        (pin) => !(this.configurations[pin] & INPUT_DISCONNECTED) && this.wiring.levelOf(pin) === 1,
      );
    if (offset === DIRECTIONS) return this.bitsWhere((pin) => (this.configurations[pin] & IS_OUTPUT) !== 0);
    return this.configurations[(offset - FIRST_CONFIGURATION) / 4] ?? 0;
  }

  write(offset: number, value: number): void {
    const pin = (offset - FIRST_CONFIGURATION) / 4;
    if (offset === OUT) this.setOut(value);
    else if (offset === OUT_SET) this.setOut(this.out | value);
    else if (offset === OUT_CLEAR) this.setOut(this.out & ~value);
    else if (pin in this.configurations) this.configure(pin, value);
    else this.chip.hardware.recorder.violation(`GPIO register 0x${offset.toString(16)}, which the model lacks`);
    this.onChange();
  }

  /** SPI takes these pins, which rest low, and gives back any others. */
  lend(pins: number[]): void {
    const affected = new Set([...this.peripheralPins, ...pins]);
    this.peripheralPins = pins.filter((pin) => pin < PIN_COUNT);
    for (const pin of affected) if (pin < PIN_COUNT) this.drive(pin);
  }

  private bitsWhere(holds: (pin: number) => boolean): number {
    let bits = 0;
    for (let pin = 0; pin < PIN_COUNT; pin++) if (holds(pin)) bits |= 1 << pin;
    return bits;
  }

  private setOut(out: number): void {
    let changed = this.out ^ out;
    this.out = out;
    for (; changed !== 0; changed &= changed - 1) this.drive(31 - Math.clz32(changed & -changed));
  }

  private configure(pin: number, configuration: number): void {
    if (configuration === this.configurations[pin]) return;
    this.configurations[pin] = configuration;
    this.sensingPins = this.sensingPins.filter((other) => other !== pin);
    if (!(configuration & INPUT_DISCONNECTED) && (configuration >> 16) & 2) this.sensingPins.push(pin);
    this.drive(pin);
  }

  private drive(pin: number): void {
    if (this.peripheralPins.includes(pin))
      return this.wiring.setPin(pin, { role: "peripheral", level: 0, pull: undefined });
    const configuration = this.configurations[pin];
    const level = (this.out >>> pin) & 1;
    const letsGo = level === 1 && ((configuration >> 8) & 7) >= FIRST_OPEN_DRAIN;
    const role = configuration & IS_OUTPUT && !letsGo ? "output" : "input";
    this.wiring.setPin(pin, { role, level, pull: PULLS[(configuration >> 2) & 3] });
  }
}
