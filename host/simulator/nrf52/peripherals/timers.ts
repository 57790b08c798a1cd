import type { Alarm } from "../alarm.js";
import { Peripheral, type Surroundings } from "./peripheral.js";

const SLOW_TICKS_A_MILLISECOND = 32.768;
const RTC_RANGE = 2 ** 24;
const [START, STOP] = [0x000, 0x004];
const [COMPARE_EVENT, COMPARE] = [0x140, 0x540];
/** Keeps a rounding error from putting the moment of a tick just before that tick. */
const HAIR_MS = 1e-4;

/** A counter that runs on virtual time, and has its first compare channel. */
abstract class Counter extends Peripheral {
  protected isRunning = false;
  private countAtStart = 0;
  private startTick = 0;
  private readonly alarm = this.chip.newAlarm(() => {
    this.raise(COMPARE_EVENT);
    this.plan();
  });

  protected abstract readonly range: number;
  protected abstract get ticksAMillisecond(): number;

  protected get count(): number {
    return (this.countAtStart + (this.isRunning ? this.tick - this.startTick : 0)) % this.range;
  }

  private get tick(): number {
    return Math.floor((this.chip.hardware.clock.now + HAIR_MS) * this.ticksAMillisecond);
  }

  override write(offset: number, value: number): void {
    super.write(offset, value);
    if (offset === COMPARE) this.plan();
  }

  protected goOn(isRunning: boolean, count: number = this.count): void {
    [this.countAtStart, this.startTick, this.isRunning] = [count, this.tick, isRunning];
    this.plan();
  }

  private plan(): void {
    if (!this.isRunning) return this.alarm.cancel();
    const ticksLeft = (this.get(COMPARE) - this.count + this.range) % this.range || this.range;
    this.alarm.set((this.tick + ticksLeft) / this.ticksAMillisecond - this.chip.hardware.clock.now);
  }
}

const RTC = { clear: 0x008, counter: 0x504, prescaler: 0x508 };

/** RTC0 is the SoftDevice's, and gives Espruino its time. RTC1 wakes it. */
export class Rtc extends Counter {
  protected readonly range = RTC_RANGE;

  protected get ticksAMillisecond(): number {
    return SLOW_TICKS_A_MILLISECOND / (this.get(RTC.prescaler) + 1);
  }

  override read(offset: number): number {
    return offset === RTC.counter ? this.count : super.read(offset);
  }

  restart(isRunning: boolean): void {
    this.goOn(isRunning, 0);
  }

  protected override startTask(task: number): void {
    if (task === START || task === STOP) this.goOn(task === START);
    else if (task === RTC.clear) this.goOn(this.isRunning, 0);
    else super.startTask(task);
  }
}

const TIMER = { clear: 0x00c, shutDown: 0x010, firstCapture: 0x040, prescaler: 0x510 };

/** Espruino's utility timer, which times `digitalPulse`. */
export class Timer extends Counter {
  protected readonly range = 2 ** 32;

  override get isOn(): boolean {
    return this.isRunning;
  }

  protected get ticksAMillisecond(): number {
    return 16_000 / 2 ** this.get(TIMER.prescaler);
  }

  protected override startTask(task: number): void {
    if (task === START || task === STOP) this.goOn(task === START);
    else if (task === TIMER.clear) this.goOn(this.isRunning, 0);
    else if (task === TIMER.shutDown) this.goOn(false, 0);
    else if (task >= TIMER.firstCapture) this.set(COMPARE + task - TIMER.firstCapture, this.count);
    else super.startTask(task);
  }
}

const WATCHDOG = { status: 0x400, period: 0x504, reload: 0x600 };

/** It runs on through a soft reset, and cannot be changed or stopped. */
export class Watchdog extends Peripheral {
  constructor(
    chip: Surroundings,
    private readonly bite: Alarm,
    earlier: Watchdog | undefined,
  ) {
    super(16, "WDT", chip);
    if (earlier && bite.isSet) this.set(WATCHDOG.period, earlier.get(WATCHDOG.period));
  }

  override read(offset: number): number {
    return offset === WATCHDOG.status ? Number(this.bite.isSet) : super.read(offset);
  }

  override write(offset: number, value: number): void {
    if (!this.bite.isSet) super.write(offset, value);
    else if (offset === WATCHDOG.reload) this.startTask();
  }

  protected override startTask(): void {
    this.bite.set((this.get(WATCHDOG.period) + 1) / SLOW_TICKS_A_MILLISECOND);
  }
}
