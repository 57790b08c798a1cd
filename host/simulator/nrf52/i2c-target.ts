import type { Lm75 } from "../board/lm75.js";

const ACKNOWLEDGE_BIT = 9;

/** The I²C interface of an LM75: it turns the levels of SCL and SDA into reads and writes. */
export class I2cTarget {
  pullsDataLow = false;
  private state: "idle" | "address" | "write" | "read" = "idle";
  private lines = { clock: 1, data: 1 };
  private bitCount = 0;
  private byte = 0;
  private bytes: number[] = [];

  constructor(
    private readonly lm75: Lm75,
    private readonly address: number,
  ) {}

  /** The levels are the MCU's. */
  follow(clock: number, data: number): void {
    const before = this.lines;
    this.lines = { clock, data };
    if (clock > before.clock) this.clockRises(data);
    else if (clock < before.clock) this.clockFalls();
    else if (clock === 1 && data !== before.data && !this.pullsDataLow) this.startOrStop(data === 0);
  }

  private startOrStop(isStart: boolean): void {
    if (this.state === "write") this.lm75.write(this.bytes);
    this.state = isStart ? "address" : "idle";
    this.bitCount = 0;
  }

  private clockRises(data: number): void {
    if (++this.bitCount < ACKNOWLEDGE_BIT) this.byte = ((this.byte << 1) | data) & 0xff;
    else if (this.state === "read" && !this.pullsDataLow && data === 1) this.state = "idle";
  }

  private clockFalls(): void {
    this.bitCount %= ACKNOWLEDGE_BIT;
    if (this.bitCount === 8) this.pullsDataLow = this.endByte();
    else this.pullsDataLow = this.state === "read" && !((this.bytes[0] ?? 0xff) & (0x80 >> this.bitCount));
  }

  /** Returns whether to acknowledge it. */
  private endByte(): boolean {
    if (this.state === "read") this.bytes.shift();
    if (this.state === "write") this.bytes.push(this.byte);
    if (this.state !== "address") return this.state === "write";
    const isCalled = this.byte >> 1 === this.address && this.lm75.isFitted;
    this.state = !isCalled ? "idle" : this.byte & 1 ? "read" : "write";
    this.bytes = this.state === "read" ? this.lm75.read() : [];
    return isCalled;
  }
}
