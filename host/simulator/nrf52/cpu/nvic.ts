import { REGISTER, type Core } from "./core.js";

/** As an interrupt's number. Those of the peripherals count from 0. */
const SYSTICK = -1;
const FIRST_VECTOR = 16;
const SYSTICK_CYCLES = 2 ** 24;
/** With the FPU's registers. */
const EXCEPTION_FRAME_BYTES = 104;
const THUMB_STATE = 1 << 24;
const [SET_ENABLE, CLEAR_ENABLE, SET_PENDING, CLEAR_PENDING, PRIORITIES] = [0x100, 0x180, 0x200, 0x280, 0x400];
const [SYSTICK_CONTROL, INTERRUPT_STATE, RESET_CONTROL, SYSTICK_PRIORITY] = [0x010, 0xd04, 0xd0c, 0xd23];

/** The interrupt controller and SysTick. Unicorn has neither, so a handler runs as a call from a saved context. */
export class Nvic {
  wantsReset = false;
  private readonly enabled = new Set<number>();
  private readonly pending = new Set<number>();
  /** The innermost is last. */
  private readonly active: number[] = [];
  private readonly registers = Buffer.alloc(0x1004);
  /** SysTick stops while the CPU sleeps, so it goes by cycles. */
  private nextTick = Infinity;

  constructor(private readonly core: Core) {}

  get isInHandler(): boolean {
    return this.active.length > 0;
  }

  get cyclesToTick(): number {
    return this.nextTick - this.core.cycles;
  }

  /** Whether the CPU's own masks hold an interrupt back. */
  isMasked(interrupt: number): boolean {
    const base = this.core.get(REGISTER.basepri);
    return this.core.get(REGISTER.primask) !== 0 || (base !== 0 && this.priorityOf(interrupt) >= base);
  }

  isActive(interrupt: number): boolean {
    return this.active.includes(interrupt);
  }

  pend(interrupt: number): void {
    this.pending.add(interrupt);
    if (this.enabled.has(interrupt)) this.core.stopWithin(0);
  }

  setPriority(interrupt: number, level: number): void {
    this.registers[PRIORITIES + interrupt] = level << 5;
  }

  /** The interrupt that is next, if it outranks the running code. */
  mostUrgent(): number | undefined {
    if (this.cyclesToTick <= 0) {
      this.nextTick += SYSTICK_CYCLES;
      this.pending.add(SYSTICK);
    }
    let best: number | undefined;
    let bestPriority = this.isInHandler ? this.priorityOf(this.active.at(-1)!) : Infinity;
    for (const interrupt of this.pending) {
      const priority = this.priorityOf(interrupt);
      const wins = priority < bestPriority || (priority === bestPriority && best !== undefined && interrupt < best);
      if (wins && this.enabled.has(interrupt)) [best, bestPriority] = [interrupt, priority];
    }
    return best;
  }

  /** Starts a handler, which returns to `returnAddress`. Slot 0 of the core is left to the reset. */
  enter(interrupt: number, vectors: Buffer, returnAddress: number): void {
    const { core } = this;
    this.pending.delete(interrupt);
    core.save(this.active.push(interrupt));
    core.set(REGISTER.sp, (core.get(REGISTER.sp) - EXCEPTION_FRAME_BYTES) & ~7);
    core.set(REGISTER.lr, returnAddress | 1);
    core.set(REGISTER.xpsr, THUMB_STATE);
    core.address = vectors.readUInt32LE(4 * (FIRST_VECTOR + interrupt));
  }

  /** Returns the interrupt whose handler has ended. */
  leave(): number {
    this.core.restore(this.active.length);
    return this.active.pop()!;
  }

  read(offset: number): number {
    if (offset === INTERRUPT_STATE) return this.isInHandler ? FIRST_VECTOR + this.active.at(-1)! : 0;
    const set = this.setAt(offset);
    if (!set) return this.registers.readUInt32LE(offset);
    const word = (offset & 4) >> 2;
    let bits = 0;
    for (const interrupt of set) if (interrupt >> 5 === word) bits |= 1 << (interrupt & 31);
    return bits;
  }

  write(offset: number, value: number, bytes: number): void {
    const set = this.setAt(offset);
    if (set) return this.change(set, offset, value);
    this.registers.writeUIntLE(value, offset, bytes);
    if (offset === SYSTICK_CONTROL && value & 2) {
      this.enabled.add(SYSTICK);
      this.nextTick = this.core.cycles + SYSTICK_CYCLES;
      this.core.stopWithin(SYSTICK_CYCLES);
    } else if (offset === RESET_CONTROL && value & 4) {
      this.wantsReset = true;
      this.core.stopWithin(0);
    }
  }

  private priorityOf(interrupt: number): number {
    return this.registers[interrupt === SYSTICK ? SYSTICK_PRIORITY : PRIORITIES + interrupt];
  }

  private setAt(offset: number): Set<number> | undefined {
    const register = offset & ~4;
    if (register === SET_ENABLE || register === CLEAR_ENABLE) return this.enabled;
    return register === SET_PENDING || register === CLEAR_PENDING ? this.pending : undefined;
  }

  private change(set: Set<number>, offset: number, bits: number): void {
    const isSetting = (offset & ~4) === SET_ENABLE || (offset & ~4) === SET_PENDING;
    for (let left = bits | 0; left !== 0; left &= left - 1) {
      const interrupt = 8 * (offset & 4) + 31 - Math.clz32(left & -left);
      if (isSetting) set.add(interrupt);
      else set.delete(interrupt);
      if (this.enabled.has(interrupt) && this.pending.has(interrupt)) this.core.stopWithin(0);
    }
  }
}
