import type { Image } from "../../build/image.js";
import { ShelfinkError } from "../../errors.js";
import type { Halt } from "../mcu/chip.js";
import type { ChipState, Meter } from "../energy/meter.js";
import type { Hardware } from "../board/hardware.js";
import { Processor } from "../mcu/processor.js";
import type { Central } from "../radio/radio.js";
import { LONGEST_WAIT_MS } from "../mcu/scheduler.js";
import { requireBuild } from "./espruino/build.js";
import { Transcript } from "./espruino/transcript.js";
import { LEAST_FREE_STACK_BYTES } from "./limits.js";
import { Nrf52832, type ChipOptions } from "./nrf52832.js";

/** Of virtual time, which is longer than the firmware's watchdog waits. */
const HANG_MS = 150_000;
/** How long the firmware may take to notice an adapter. */
const CONSOLE_WAIT_MS = 600_000;
const NO_ECHO = "\x10";
const LINE_BREAK_WITHIN = "\x1b\n";

export interface Nrf52Options extends Pick<ChipOptions, "hasBigStack" | "serial"> {
  /** As by default, a short stack and a misused or wasteful peripheral are violations. */
  isStrict?: boolean;
}

/** Runs an image on Espruino's own ARM build, which keeps its own timers and has a real console. */
export class Nrf52Processor extends Processor {
  readonly chip: Nrf52832;
  readonly central: Central = {
    connect: async () => this.overTheAir(() => this.chip.parts.softDevice.gap.connect()),
    write: async (bytes) => this.overTheAir(() => this.chip.parts.softDevice.gatt.announceWrite(bytes)),
    disconnect: async () => this.overTheAir(() => this.chip.parts.softDevice.gap.disconnect()),
  };

  private readonly transcript = new Transcript(this.terminal);
  private readonly isStrict: boolean;
  private isTyping = false;
  private lastIdleMs = NaN;
  private stackChecks = 0;
  /** For each of Espruino's timers, when it is due on Espruino's clock, and for how long it was set. */
  private timers = new Map<number, number>();
  private reportedStack = LEAST_FREE_STACK_BYTES;

  constructor(
    image: Image,
    hardware: Hardware,
    meter: Meter | undefined,
    { hasBigStack, serial, isStrict = true }: Nrf52Options,
  ) {
    super(image, hardware, meter);
    this.isStrict = isStrict;
    this.chip = new Nrf52832(requireBuild(), hardware, { hasBigStack, serial, isSpiStrict: isStrict });
    this.chip.adapter.onByte = (byte): void => this.transcript.add(byte);
    if (meter) this.chip.onCycles = meter.spend;
  }

  get peakBlocks(): number {
    return this.chip.gauges.peakBlocks;
  }

  get isAtWork(): boolean {
    return !this.chip.isQuiet || [...this.timers.values()].some((milliseconds) => milliseconds <= LONGEST_WAIT_MS);
  }

  get chipState(): ChipState {
    const { uart, gpio } = this.chip.parts;
    return {
      isInDeepSleep: false,
      isUartOn: uart.isOn,
      isWatchingPin: gpio.isSensing,
      bluetooth: this.machine.bluetooth,
    };
  }

  /** Like a typist who watches the screen, it sends nothing while the chip is busy, and starts again after a reset. */
  async evaluate(line: string): Promise<void> {
    const bytes = Buffer.from(`${NO_ECHO}${line.replaceAll("\n", LINE_BREAK_WITHIN)}\n`, "latin1");
    for (let at = 0; at < bytes.length;) {
      if (at === 0) this.awaitConsole();
      const { machine } = this;
      this.isTyping = at < bytes.length - 1;
      this.chip.adapter.send(bytes.subarray(at, at + 1));
      this.finishWork();
      this.isTyping = false;
      at = machine === this.machine || at === bytes.length - 1 ? at + 1 : 0;
    }
  }

  async run(limit: number, goesOn: () => boolean): Promise<void> {
    this.runUntil(limit, goesOn);
  }

  checkAtRest(): void {
    const { board, recorder } = this.hardware;
    const { gpio, switchedOn } = this.chip.parts;
    if (gpio.isSensed(board.pins.busy)) recorder.violation("a pin was left watched");
    // The console may stay on for an adapter, and the energy model counts it.
    const wasteful = switchedOn.filter((name) => name !== "UART");
    if (this.isStrict) for (const name of wasteful) recorder.violation(`${name} was left enabled`);
  }

  async start(lastHalt: Halt): Promise<void> {
    this.reset(lastHalt);
    this.finishWork();
  }

  async restart(halt: Halt): Promise<void> {
    this.endBoot(halt);
    await this.start(halt);
  }

  async close(): Promise<void> {
    this.chip.close();
  }

  private reset(lastHalt: Halt): void {
    this.beginBoot(lastHalt);
    this.transcript.restart();
    this.timers.clear();
    this.chip.reset(lastHalt, this.machine.bluetooth);
  }

  private awaitConsole(): void {
    const { chip } = this;
    if (!chip.adapter.isPlugged) throw new ShelfinkError("nothing can be typed while the serial adapter is unplugged");
    const isDeaf = (): boolean => !chip.parts.uart.hearsAdapter;
    this.runUntil(this.hardware.clock.now + CONSOLE_WAIT_MS, () => isDeaf() || !chip.isQuiet);
    if (isDeaf()) throw new ShelfinkError("the label has switched its console off");
  }

  private overTheAir(event: () => void): void {
    event();
    this.finishWork();
  }

  private finishWork(): void {
    this.runUntil(Infinity, () => !this.chip.isQuiet);
  }

  private runUntil(limit: number, goesOn: () => boolean): void {
    const { chip } = this;
    const { clock } = this.hardware;
    let sleptAt = clock.now;
    while (clock.now < limit && goesOn()) {
      const wasAsleep = chip.isIdle;
      if (wasAsleep && Math.min(limit, clock.nextDue) === Infinity) break;
      if (!chip.halt) chip.step(limit);
      if (chip.isAsleep && !wasAsleep) this.noteSleep();
      if (wasAsleep) sleptAt = clock.now;
      if (chip.halt) {
        this.endBoot(chip.halt);
        this.reset(chip.halt);
      }
      if (clock.now - sleptAt > HANG_MS) throw new ShelfinkError(`the chip has not slept for ${HANG_MS / 1000} s`);
    }
    if (this.isTyping) return;
    if (chip.isQuiet) this.transcript.flush();
    this.checkStack();
  }

  /** Most wakes are for an advert, and end without a pass of Espruino's idle loop. */
  private noteSleep(): void {
    const { chip } = this;
    const { lastIdleMs } = chip.heap;
    if (lastIdleMs === this.lastIdleMs) return;
    this.lastIdleMs = lastIdleMs;
    const timers = chip.heap.timersMs.map((left): [number, number] => {
      const due = Math.round(lastIdleMs + left);
      return [due, this.timers.get(due) ?? left];
    });
    this.timers = new Map(timers);
    const hasRunJavaScript = chip.gauges.stackChecks > this.stackChecks;
    this.stackChecks = chip.gauges.stackChecks;
    if (hasRunJavaScript) this.wakes++;
    if (!(hasRunJavaScript && chip.losesPowerAt("wait"))) this.checkRadio();
  }

  private checkStack(): void {
    const { leastFreeStack } = this.chip.gauges;
    if (!this.isStrict || leastFreeStack >= this.reportedStack) return;
    this.reportedStack = leastFreeStack;
    this.hardware.recorder.violation(
      `${leastFreeStack} bytes of stack were left, and the radio may need ${LEAST_FREE_STACK_BYTES}`,
    );
  }
}
