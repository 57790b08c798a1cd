import type { PowerStep } from "../../board/fuse.js";
import type { Hardware } from "../../board/hardware.js";
import type { Nvic } from "../cpu/nvic.js";
import type { Memory } from "../memory.js";
import type { Alarm } from "../alarm.js";

/** What a part of the chip can reach, from one reset to the next. */
export interface Surroundings {
  hardware: Hardware;
  memory: Memory;
  nvic: Nvic;
  /** One that the next reset cancels. */
  newAlarm(action: () => void): Alarm;
  /** Tells of a step at which the power may fail, and returns whether it has. */
  losesPowerAt(step: PowerStep): boolean;
}

const FIRST_EVENT = 0x100;
const [INTERRUPTS, ENABLE_INTERRUPTS, DISABLE_INTERRUPTS] = [0x300, 0x304, 0x308];
export const ENABLE = 0x500;

/** The tasks, events and registers that all of an nRF52's peripherals have. Its id is also that of its interrupt. */
export class Peripheral {
  private readonly registers = new Uint32Array(1024);

  constructor(
    readonly id: number,
    readonly name: string,
    protected readonly chip: Surroundings,
  ) {}

  /** Whether it draws current that a sleeping label cannot spare. */
  get isOn(): boolean {
    return this.get(ENABLE) !== 0;
  }

  read(offset: number): number {
    return this.get(offset === ENABLE_INTERRUPTS || offset === DISABLE_INTERRUPTS ? INTERRUPTS : offset);
  }

  write(offset: number, value: number): void {
    if (offset < FIRST_EVENT) {
      if (value) this.startTask(offset);
    } else if (offset === ENABLE_INTERRUPTS) {
      this.set(INTERRUPTS, this.get(INTERRUPTS) | value);
      this.requestInterrupt();
    } else if (offset === DISABLE_INTERRUPTS) {
      this.set(INTERRUPTS, this.get(INTERRUPTS) & ~value);
    } else {
      this.set(offset, value);
    }
  }

  /** The request lasts as long as its event does, so it is also made again after the handler. */
  requestInterrupt(): void {
    if (this.chip.nvic.isActive(this.id)) return;
    for (let wanted = this.get(INTERRUPTS), event = FIRST_EVENT; wanted !== 0; wanted >>>= 1, event += 4) {
      if (wanted & 1 && this.get(event)) return this.chip.nvic.pend(this.id);
    }
  }

  protected startTask(task: number): void {
    this.chip.hardware.recorder.violation(`task 0x${task.toString(16)} of ${this.name}, which the model lacks`);
  }

  protected get(offset: number): number {
    return this.registers[offset >> 2];
  }

  protected set(offset: number, value: number): void {
    this.registers[offset >> 2] = value;
  }

  protected raise(event: number): void {
    this.set(event, 1);
    this.requestInterrupt();
  }
}
