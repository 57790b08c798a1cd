import type { Wiring } from "../wiring.js";
import type { Gpio } from "./gpio.js";
import { Peripheral, type Surroundings } from "./peripheral.js";

const [FIRST_CHANNEL_EVENT, PORT_EVENT, FIRST_CONFIGURATION] = [0x100, 0x17c, 0x510];
const CHANNELS = 8;
const EVENT_MODE = 1;
const [RISING, FALLING] = [1 << 16, 2 << 16];

/** Turns edges into events: by the port's sensing, or by a channel, which needs the fast clock. */
export class Gpiote extends Peripheral {
  private detected = false;
  private readonly channels = new Map<number, { pin: number; edges: number; level: number }>();

  constructor(
    chip: Surroundings,
    private readonly gpio: Gpio,
    private readonly wiring: Wiring,
  ) {
    super(6, "GPIOTE", chip);
  }

  override get isOn(): boolean {
    return this.channels.size > 0;
  }

  override write(offset: number, value: number): void {
    super.write(offset, value);
    const channel = (offset - FIRST_CONFIGURATION) / 4;
    if (channel < 0 || channel >= CHANNELS) return;
    const pin = (value >> 8) & 31;
    if ((value & 3) === EVENT_MODE) this.channels.set(channel, { pin, edges: value, level: this.wiring.levelOf(pin) });
    else this.channels.delete(channel);
  }

  lookForEdges(): void {
    const { detects } = this.gpio;
    if (detects && !this.detected) this.raise(PORT_EVENT);
    this.detected = detects;
    for (const [index, channel] of this.channels) {
      const level = this.wiring.levelOf(channel.pin);
      if (level !== channel.level && channel.edges & (level ? RISING : FALLING))
        this.raise(FIRST_CHANNEL_EVENT + 4 * index);
      channel.level = level;
    }
  }
}
