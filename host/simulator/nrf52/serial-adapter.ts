import type { Hardware } from "../board/hardware.js";
import { Alarm } from "./alarm.js";

export const [TX_PIN, RX_PIN] = [6, 8];
const BIT_MS = 1000 / 9600;
export const CHARACTER_MS = 10 * BIT_MS;

/** The chip's end of the line. */
export interface Receiver {
  readonly hearsAdapter: boolean;
  /** Returns whether there was room for it. */
  receive(byte: number): boolean;
}

/** A USB serial adapter on the console's pins, at 9600 baud and with no flow control. */
export class SerialAdapter {
  /** Told of each byte from the chip. */
  onByte: (byte: number) => void = () => {};
  /** Those that came while the UART's buffer was full. */
  overruns = 0;
  uart: Receiver | undefined;
  private waiting: Buffer = Buffer.alloc(0);
  private readonly startBit: Alarm;
  private readonly character: Alarm;

  constructor(private readonly hardware: Hardware) {
    this.startBit = new Alarm(hardware.clock, () => hardware.scheduler.lookForEdges());
    this.character = new Alarm(hardware.clock, () => {
      if (this.uart?.hearsAdapter && !this.uart.receive(this.waiting[0])) this.overruns++;
      this.waiting = this.waiting.subarray(1);
      this.sendNext();
    });
  }

  get isPlugged(): boolean {
    return this.hardware.world.hasAdapter;
  }

  get bytesWaiting(): number {
    return this.waiting.length;
  }

  /** What it drives onto RX. Of a character only the start bit shows there, which is enough to fire a watch. */
  get level(): number | undefined {
    return this.isPlugged ? Number(!this.startBit.isSet) : undefined;
  }

  send(bytes: Buffer): void {
    this.waiting = Buffer.concat([this.waiting, bytes]);
    if (!this.character.isSet) this.sendNext();
  }

  private sendNext(): void {
    if (this.waiting.length === 0) return;
    this.character.set(CHARACTER_MS);
    if (this.uart?.hearsAdapter) return;
    this.startBit.set(BIT_MS);
    this.hardware.scheduler.lookForEdges();
  }
}
