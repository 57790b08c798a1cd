import { REGISTER, type Core } from "./cpu/core.js";
import type { EspruinoBuild } from "./espruino/build.js";
import type { Frame, Heap } from "./espruino/heap.js";
import { RAM_BYTES, RAM_START, SPARE_RAM_BYTES, type Memory } from "./memory.js";

const PAINT = 0xdeadbeef;

/** What the chip has used since it was first powered, or since `clear`. */
export class Gauges {
  /** Of RAM. Garbage is not counted. */
  peakBlocks = 0;
  /** The JavaScript calls that were under way when Espruino found the least stack. */
  deepestFrames: Frame[] = [];
  /** By the parser, so it grows when JavaScript runs. */
  stackChecks = 0;
  /** How far the stack has been moved up. */
  readonly stackLift: number;
  private readonly stackEnd: number;
  private lowestChecked = Infinity;
  private lowestUsed = Infinity;
  private isPainted = false;
  private start = { instructions: 0, cycles: 0 };

  constructor(
    private readonly core: Core,
    private readonly memory: Memory,
    private readonly heap: Heap,
    { addresses }: EspruinoBuild,
  ) {
    this.stackLift = memory.ram.length > RAM_BYTES ? SPARE_RAM_BYTES : 0;
    this.stackEnd = addresses.stackEnd + this.stackLift;
    core.setTrap(addresses.newVariable, () => {
      const used = heap.blocksInUse() + 1;
      this.peakBlocks = Math.max(this.peakBlocks, used);
      // Each call takes one block, so this many cannot make a new peak.
      return this.peakBlocks - used;
    });
    core.setTrap(addresses.newFlatString, () => {
      core.armTraps();
      return 0;
    });
    core.setTrap(addresses.checkStack, (stackPointer) => {
      if (heap.isParsing) this.stackChecks++;
      if (stackPointer < this.lowestChecked) [this.lowestChecked, this.deepestFrames] = [stackPointer, heap.frames];
      return 0;
    });
  }

  get instructions(): number {
    return this.core.instructions - this.start.instructions;
  }

  get cycles(): number {
    return this.core.cycles - this.start.cycles;
  }

  get blocksNow(): number {
    return this.heap.blocksInUse();
  }

  /** In bytes. Only a big stack can show less than 0. */
  get leastFreeStack(): number {
    if (this.isPainted) {
      let address = this.paintStart;
      while (this.memory.word(address) === PAINT) address += 4;
      this.lowestUsed = Math.min(this.lowestUsed, address);
    }
    return this.freeStackAt(this.lowestUsed);
  }

  private get paintStart(): number {
    return this.stackLift ? RAM_START + RAM_BYTES : this.stackEnd;
  }

  freeStackAt(address: number): number {
    return address - this.stackEnd;
  }

  clear(): void {
    this.start = { instructions: this.core.instructions, cycles: this.core.cycles };
    this.lowestChecked = this.lowestUsed = Infinity;
    this.deepestFrames = [];
    this.peakBlocks = this.blocksNow;
    this.core.armTraps();
    this.paintStack();
  }

  /** Keeps the reading through a change that wipes the RAM. */
  across(powerCut: () => void): void {
    this.lowestUsed = this.stackEnd + this.leastFreeStack;
    powerCut();
    this.core.armTraps();
    this.paintStack();
  }

  private paintStack(): void {
    const top = this.core.get(REGISTER.sp);
    for (let at = this.paintStart; at < top; at += 4) this.memory.ram.writeUInt32LE(PAINT, at - RAM_START);
    this.isPainted = true;
  }
}
