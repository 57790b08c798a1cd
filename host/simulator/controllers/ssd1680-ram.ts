// The address counter of the SSD1680, from its datasheet's commands 11, 44, 45, 4E and 4F.

export const RAM_COLUMNS = 22;
export const RAM_ROWS = 296;

export function nineBits(low: number, high: number): number {
  return low + (high & 1) * 256;
}

/** One direction of a window. It runs from `start` to `end`, down if `step` is negative. */
class Axis {
  constructor(
    private readonly start: number,
    private readonly end: number,
    private readonly step: number,
    public at: number,
  ) {}

  get length(): number {
    return (this.end - this.start) * this.step + 1;
  }

  get done(): number {
    return (this.at - this.start) * this.step;
  }

  get highest(): number {
    return Math.max(this.start, this.end);
  }

  /** Tells whether it wrapped round. */
  advance(): boolean {
    const wraps = this.at === this.end;
    this.at = wraps ? this.start : this.at + this.step;
    return wraps;
  }
}

/** Walks through a window as RAM is written or read, and keeps the counter registers up to date. */
export class AddressCounter {
  private readonly x: Axis;
  private readonly y: Axis;
  /** The one that moves with each byte, and the other. */
  private readonly axes: [Axis, Axis];

  constructor(private readonly registers: Map<number, number[]>) {
    const [[mode], [left, right], rows, [x], [yLow, yHigh]] = [0x11, 0x44, 0x45, 0x4e, 0x4f].map((code) =>
      registers.get(code)!,
    );
    this.x = new Axis(left, right, mode & 1 ? 1 : -1, x);
    this.y = new Axis(nineBits(rows[0], rows[1]), nineBits(rows[2], rows[3]), mode & 2 ? 1 : -1, nineBits(yLow, yHigh));
    this.axes = mode & 4 ? [this.y, this.x] : [this.x, this.y];
  }

  get lineBytes(): number {
    return this.axes[0].length;
  }

  get bytesLeft(): number {
    const [fast, slow] = this.axes;
    return fast.length * (slow.length - slow.done) - fast.done;
  }

  get breaches(): [boolean, string][] {
    return [
      [this.x.highest >= RAM_COLUMNS || this.y.highest >= RAM_ROWS, "to a window outside the RAM"],
      [this.axes.some(({ length }) => length < 1), "to a window that runs against the entry mode"],
      [this.axes.some(({ done, length }) => done < 0 || done >= length), "that starts outside its window"],
    ];
  }

  next(): number {
    const address = this.y.at * RAM_COLUMNS + this.x.at;
    if (this.axes[0].advance()) this.axes[1].advance();
    this.registers.set(0x4e, [this.x.at]).set(0x4f, [this.y.at & 0xff, this.y.at >> 8]);
    return address;
  }
}
