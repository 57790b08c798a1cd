import { messageOf, ShelfinkError } from "../../errors.js";
import type { BluetoothStack } from "../radio/bluetooth.js";
import type { Halt } from "../mcu/chip.js";
import { noise } from "../controllers/ram.js";
import type { PowerStep } from "../board/fuse.js";
import type { Hardware } from "../board/hardware.js";
import { Alarm } from "./alarm.js";
import { ACCESS, Core, REGISTER } from "./cpu/core.js";
import { Nvic } from "./cpu/nvic.js";
import { costOf, CYCLES_A_MILLISECOND } from "./cpu/timing.js";
import type { EspruinoBuild } from "./espruino/build.js";
import { Heap } from "./espruino/heap.js";
import { Gauges } from "./gauges.js";
import { factoryPages, FACTORY_START, ROM_TABLE_START } from "./factory-pages.js";
import { Memory, RAM_START } from "./memory.js";
import { DEVICES, Parts } from "./parts.js";
import { SerialAdapter } from "./serial-adapter.js";

/** How the chip is modelled. */
export interface ChipOptions {
  /** Moves the stack to spare RAM, so that a shortfall shows as a negative figure and does no harm. */
  hasBigStack?: boolean;
  /** Tells one chip from another in `process.env.SERIAL`. */
  serial?: number;
  /** SPIM ignores a change of its pins while it is enabled, which is a violation. */
  isSpiStrict?: boolean;
}

const SUPERVISOR_CALL = 2;
const [WAIT_FOR_EVENT, END_OF_HANDLER] = [0x3e, 0xff];
/** Handlers return to here, in the SoftDevice's place, where there is `svc END_OF_HANDLER` and a branch to itself. */
const HANDLER_RETURN = { address: 0x100, code: [END_OF_HANDLER, 0xdf, 0xfe, 0xe7] };
/** Unicorn does not tell when a mask is lifted, so it is looked at this often. */
const MASK_POLL_CYCLES = 50;
const RESET_CONTEXT = 0;

/** An nRF52832 that runs Espruino in the board's virtual time. The bootloader is skipped. */
export class Nrf52832 {
  readonly adapter: SerialAdapter;
  readonly gauges: Gauges;
  readonly heap: Heap;
  parts!: Parts;
  isAsleep = false;
  /** Why it has stopped, until it is reset. */
  halt: Halt | undefined;
  /** Told of the cycles that it has run. */
  onCycles: (cycles: number) => void = () => {};
  private readonly core: Core;
  private readonly memory: Memory;
  private readonly vectors: Buffer;
  private readonly bite: Alarm;
  private nvic!: Nvic;
  private alarms: Alarm[] = [];
  private cyclesOnClock = 0;
  private hadInterrupt = false;
  private hasHandlerEnded = false;

  constructor(
    build: EspruinoBuild,
    private readonly hardware: Hardware,
    private readonly options: ChipOptions,
  ) {
    const memory = (this.memory = new Memory(Buffer.from(build.code), hardware.storage.bytes, !!options.hasBigStack));
    memory.code.set(HANDLER_RETURN.code, HANDLER_RETURN.address);
    const core = (this.core = new Core({
      read: (address) => (this.catchUp() ? this.parts.read(address) : 0),
      write: (address, value, bytes) => {
        if (this.catchUp()) this.parts.write(address, value, bytes);
        this.stopForAppointment();
      },
      exception: (kind, next, a, b, c, d) => this.takeException(kind, next, a, b, c, d),
      costOf: (address, bytes) => costOf(memory.at(address, bytes)),
    }));
    for (const { start, bytes } of memory.regions) {
      core.mapMemory(start, bytes, start === RAM_START ? ACCESS.data : start === 0 ? ACCESS.code : ACCESS.readOnly);
    }
    core.mapMemory(FACTORY_START, factoryPages(options.serial ?? 0), ACCESS.readOnly);
    core.mapMemory(ROM_TABLE_START, Buffer.alloc(0x1000), ACCESS.readOnly);
    for (const { start, length } of Object.values(DEVICES)) core.mapDevice(start, length);
    core.save(RESET_CONTEXT);
    this.vectors = memory.at(build.addresses.vectors);
    this.heap = new Heap(memory, build);
    this.gauges = new Gauges(core, memory, this.heap, build);
    this.adapter = new SerialAdapter(hardware);
    this.bite = new Alarm(hardware.clock, () => this.stop("watchdog"));
    hardware.scheduler.onLookForEdges = (): void => this.parts?.lookForEdges();
  }

  /** Whether it sleeps, and has no interrupt to take. */
  get isIdle(): boolean {
    return this.isAsleep && !this.halt && this.nvic.mostUrgent() === undefined;
  }

  /** Whether it is idle, with nothing on the serial line, and no pulse or hanging up under way. */
  get isQuiet(): boolean {
    const { uart, timer, softDevice } = this.parts;
    return (
      this.isIdle && this.adapter.bytesWaiting === 0 && !uart.isSending && !timer.isOn && !softDevice.gap.isHangingUp
    );
  }

  /** Only a power cut loses the RAM, in which Espruino keeps its time. */
  reset(lastHalt: Halt, bluetooth: BluetoothStack): void {
    const { core, memory, hardware, adapter, bite, gauges } = this;
    for (const alarm of this.alarms.splice(0)) alarm.cancel();
    if (lastHalt !== "reboot") bite.cancel();
    this.halt = undefined;
    this.isAsleep = this.hadInterrupt = this.hasHandlerEnded = false;
    this.nvic = new Nvic(core);
    const newAlarm = (action: () => void): Alarm =>
      this.alarms[this.alarms.push(new Alarm(hardware.clock, action)) - 1];
    this.parts = new Parts(
      { hardware, memory, nvic: this.nvic, newAlarm, losesPowerAt: (step) => this.losesPowerAt(step) },
      { lastHalt, adapter, bluetooth, bite, watchdog: this.parts?.watchdog, isSpiStrict: !!this.options.isSpiStrict },
    );
    core.restore(RESET_CONTEXT);
    core.set(REGISTER.sp, this.vectors.readUInt32LE(0) + gauges.stackLift);
    core.address = this.vectors.readUInt32LE(4);
    if (lastHalt === "power cut") gauges.across(() => memory.ram.set(noise(memory.ram.length, "RAM")));
  }

  losesPowerAt(step: PowerStep): boolean {
    const blows = !this.halt && this.hardware.fuse.blows(step);
    if (blows) this.stop("power cut");
    return blows;
  }

  /** Runs or sleeps until the next thing happens, and no further than `limit` on the board's clock. */
  step(limit: number): void {
    const { core, nvic } = this;
    const { clock } = this.hardware;
    const isHeldBack = this.takeInterrupt();
    if (this.isAsleep) {
      if (!clock.runNext(limit)) clock.advance(limit - clock.now);
      return;
    }
    const cyclesLeft = (Math.min(limit, clock.nextDue) - clock.now) * CYCLES_A_MILLISECOND;
    try {
      core.run(Math.max(1, Math.min(cyclesLeft, nvic.cyclesToTick, isHeldBack ? MASK_POLL_CYCLES : Infinity)));
    } catch (error) {
      // After the power has gone, code runs on for a little with no effect.
      if (!this.halt) throw new ShelfinkError(`the chip crashed: ${messageOf(error)}`, { cause: error });
    }
    this.catchUp();
    if (this.hasHandlerEnded) this.parts.afterHandler(nvic.leave());
    this.hasHandlerEnded = false;
    if (nvic.wantsReset) this.stop("reboot");
  }

  close(): void {
    this.core.close();
  }

  private stop(halt: Halt): void {
    this.halt ??= halt;
    this.core.stopWithin(0);
  }

  /** Returns whether one is waiting for a mask to be lifted. */
  private takeInterrupt(): boolean {
    const { nvic } = this;
    const interrupt = nvic.mostUrgent();
    if (interrupt === undefined) return false;
    if (!this.isAsleep && nvic.isMasked(interrupt)) return true;
    this.hadInterrupt ||= !this.isAsleep && !nvic.isInHandler;
    this.isAsleep = false;
    nvic.enter(interrupt, this.vectors, HANDLER_RETURN.address);
    return false;
  }

  /** Brings the board's clock up to the CPU's, and returns whether the chip is still running. */
  private catchUp(): boolean {
    const cycles = this.core.cycles - this.cyclesOnClock;
    this.cyclesOnClock += cycles;
    this.onCycles(cycles);
    if (cycles > 0) this.hardware.clock.advance(cycles / CYCLES_A_MILLISECOND);
    return !this.halt;
  }

  private stopForAppointment(): void {
    const { clock } = this.hardware;
    this.core.stopWithin((clock.nextDue - clock.now) * CYCLES_A_MILLISECOND);
  }

  private takeException(kind: number, next: number, a: number, b: number, c: number, d: number): number {
    if (kind !== SUPERVISOR_CALL) throw new Error(`exception ${kind} at 0x${next.toString(16)}`);
    const call = this.memory.code[next - 2];
    if (call === END_OF_HANDLER) {
      this.hasHandlerEnded = true;
    } else if (call === WAIT_FOR_EVENT) {
      this.isAsleep = !this.hadInterrupt;
      this.hadInterrupt = false;
    } else if (this.catchUp()) {
      const result = this.parts.softDevice.call(call, a, b, c, d);
      this.stopForAppointment();
      return result;
    }
    this.core.stopWithin(0);
    return 0;
  }
}
