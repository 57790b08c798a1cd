import { createRequire } from "node:module";
import { messageOf, ShelfinkError } from "../../../errors.js";
import { compiledCore } from "./compile.js";
import type { Cost } from "./timing.js";

// Each list is in the order of its twin in core.c.
const [CYCLES, INSTRUCTIONS, DEADLINE, FIRST_SKIP] = [0, 1, 2, 3];
export const REGISTER = { sp: 0, lr: 1, xpsr: 2, primask: 3, basepri: 4 };
/** Unicorn's permissions. */
export const ACCESS = { readOnly: 1, data: 3, code: 5 };
const MOST_TRAPS = 15;

/** What running code asks of the rest of the chip. */
export interface Hooks {
  read(address: number): number;
  write(address: number, value: number, bytes: number): void;
  /** Returns the new R0. */
  exception(kind: number, nextAddress: number, r0: number, r1: number, r2: number, r3: number): number;
  costOf(address: number, bytes: number): Cost;
}

/** Is told when a function is entered, and returns how many of the next calls it need not hear of. */
export type Trap = (stackPointer: number) => number;

type Handle = object;

interface Addon {
  openCore(counters: Float64Array): Handle;
  closeCore(core: Handle): void;
  mapMemory(core: Handle, start: number, bytes: Uint8Array, access: number): void;
  mapDevice(core: Handle, start: number, length: number): void;
  run(core: Handle, address: number, hooks: unknown[]): number;
  getRegister(core: Handle, register: number): number;
  setRegister(core: Handle, register: number, value: number): void;
  saveContext(core: Handle, slot: number): void;
  restoreContext(core: Handle, slot: number): void;
}

let loaded: Addon | undefined;

function loadAddon(): Addon {
  const path = compiledCore();
  try {
    return createRequire(import.meta.url)(path);
  } catch (error) {
    throw new ShelfinkError(
      `the nrf52 engine does not load: ${messageOf(error)}; install libunicorn-dev, or delete ${path}`,
    );
  }
}

/** The emulated CPU. It must be closed. */
export class Core {
  /** Of the next instruction. */
  address = 0;
  private readonly addon = (loaded ??= loadAddon());
  private readonly counters = new Float64Array(FIRST_SKIP + MOST_TRAPS);
  private openHandle: Handle | undefined = this.addon.openCore(this.counters);
  /** Unicorn points into these, so they must not be collected. */
  private readonly mapped: Uint8Array[] = [];
  private readonly traps: { address: number; trap: Trap }[] = [];
  private readonly savedAddresses: number[] = [];
  private readonly hooks: unknown[];

  constructor({ read, write, exception, costOf }: Hooks) {
    const onNewBlock = (address: number, bytes: number): number => {
      const { instructions, cycles } = costOf(address, bytes);
      const trap = 1 + this.traps.findIndex((other) => other.address === address);
      return instructions | (cycles << 12) | (trap << 28);
    };
    const onTrap = (index: number, stackPointer: number): void => {
      this.counters[FIRST_SKIP + index] = this.traps[index].trap(stackPointer);
    };
    this.hooks = [read, write, exception, onNewBlock, onTrap];
  }

  /** Estimated, and only while it runs. */
  get cycles(): number {
    return this.counters[CYCLES];
  }

  get instructions(): number {
    return this.counters[INSTRUCTIONS];
  }

  private get handle(): Handle {
    if (!this.openHandle) throw new Error("the label has been closed");
    return this.openHandle;
  }

  mapMemory(start: number, bytes: Uint8Array, access: number): void {
    this.mapped.push(bytes);
    this.addon.mapMemory(this.handle, start, bytes, access);
  }

  mapDevice(start: number, length: number): void {
    this.addon.mapDevice(this.handle, start, length);
  }

  /** It must be set before any code has run. */
  setTrap(address: number, trap: Trap): void {
    this.traps.push({ address, trap });
  }

  /** Every trap hears of its next call. */
  armTraps(): void {
    this.counters.fill(0, FIRST_SKIP);
  }

  /** It stops at the first branch after so many cycles. */
  run(cycles: number): void {
    this.counters[DEADLINE] = this.cycles + cycles;
    this.address = this.addon.run(this.handle, this.address, this.hooks);
  }

  /** For a hook to shorten the run. */
  stopWithin(cycles: number): void {
    this.counters[DEADLINE] = Math.min(this.counters[DEADLINE], this.cycles + cycles);
  }

  get(register: number): number {
    return this.addon.getRegister(this.handle, register);
  }

  set(register: number, value: number): void {
    this.addon.setRegister(this.handle, register, value);
  }

  /** There are nine slots. */
  save(slot: number): void {
    this.savedAddresses[slot] = this.address;
    this.addon.saveContext(this.handle, slot);
  }

  restore(slot: number): void {
    this.address = this.savedAddresses[slot];
    this.addon.restoreContext(this.handle, slot);
  }

  close(): void {
    if (this.openHandle) this.addon.closeCore(this.openHandle);
    this.openHandle = undefined;
  }
}
