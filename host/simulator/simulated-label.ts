import type { Saved } from "../../firmware/state/page.js";
import type { Image } from "../build/image.js";
import { ShelfinkError } from "../errors.js";
import { statePage } from "../link/label-state.js";
import { toUtf8Bytes } from "../natives/strings.js";
import { drawPicture, turnUpright, WHITE_PIXEL, type Picture } from "../picture/picture.js";
import { rotatePanel } from "../target/panels.js";
import type { Halt } from "./mcu/chip.js";
import type { Refresh } from "./controllers/controller.js";
import { Meter } from "./energy/meter.js";
import { bootEspruino } from "./engines/espruino.js";
import { bootNode } from "./engines/node.js";
import type { Fuse } from "./board/fuse.js";
import { Hardware } from "./board/hardware.js";
import { HostedProcessor, type StartEngine } from "./mcu/hosted-processor.js";
import type { Machine } from "./mcu/machine.js";
import { fitToChip } from "./nrf52/fit.js";
import type { Nrf52832 } from "./nrf52/nrf52832.js";
import { Nrf52Processor, type Nrf52Options } from "./nrf52/processor.js";
import type { Processor } from "./mcu/processor.js";
import { Radio } from "./radio/radio.js";
import type { TraceEntry } from "./board/recorder.js";
import { ROOM_CELSIUS, World, type AccessPoint, type Fault, type Quirks } from "./world.js";

const ENGINES = { node: bootNode, espruino: bootEspruino };

export type EngineName = keyof typeof ENGINES | "nrf52";

/** What a label is powered up in. */
export interface Conditions extends Nrf52Options {
  /** In °C, at every sensor. */
  temperature?: number;
  faults?: Fault[];
  quirks?: Quirks;
  /** Adds up the charge that it draws. */
  isMetered?: boolean;
  /** A power cut that may come as early as the first start. */
  cut?: Pick<Fuse, "blowsAt" | "progress">;
  /** All of Storage, as an earlier label left it. */
  flash?: Uint8Array;
  /** As `shelfink flash` would leave it, such as with a key. */
  state?: Saved;
  accessPoint?: AccessPoint;
  /** Whether a serial adapter is plugged in. By default it is on the nrf52 engine, whose REPL needs one. */
  hasAdapter?: boolean;
  /** Has the last word on the parts before the power comes on. */
  prepare?(hardware: Hardware): void;
}

const PRESS_MS = 200;

/** An image running on a modelled board and panel, as someone at the bench would handle it. */
export class SimulatedLabel {
  /** Its temperatures and its cell may be changed at any time. */
  readonly world: World;
  readonly hardware: Hardware;
  readonly meter: Meter | undefined;
  readonly radio: Radio;

  private readonly processor: Processor;

  private constructor(image: Image, engine: EngineName | StartEngine, conditions: Conditions) {
    const {
      temperature = ROOM_CELSIUS,
      faults = [],
      quirks = {},
      isMetered,
      accessPoint,
      hasAdapter = engine === "nrf52",
    } = conditions;
    this.world = new World(temperature, quirks);
    this.world.accessPoint = accessPoint;
    this.world.hasAdapter = hasAdapter;
    faults.forEach((fault) => this.world.faults.add(fault));
    this.hardware = new Hardware(image, this.world);
    if (isMetered) this.meter = new Meter(this.hardware, image.panel, () => this.processor.chipState);
    this.processor =
      engine === "nrf52"
        ? new Nrf52Processor(image, this.hardware, this.meter, conditions)
        : new HostedProcessor(image, this.hardware, this.meter, typeof engine === "string" ? ENGINES[engine] : engine);
    this.radio = new Radio(() => this.machine.bluetooth, this.processor.central);
  }

  /** Powers a label up. Call `close` when done with it. */
  static async boot(
    image: Image,
    engine: EngineName | StartEngine = "node",
    conditions: Conditions = {},
  ): Promise<SimulatedLabel> {
    const label = new SimulatedLabel(engine === "nrf52" ? fitToChip(image) : image, engine, conditions);
    Object.assign(label.hardware.fuse, conditions.cut);
    if (conditions.flash) label.hardware.storage.bytes.set(conditions.flash);
    if (conditions.state) label.hardware.storage.installState(statePage(conditions.state));
    conditions.prepare?.(label.hardware);
    try {
      await label.processor.start("power cut");
    } catch (error) {
      label.chip?.close();
      throw error;
    }
    return label;
  }

  get image(): Image {
    return this.processor.image;
  }

  /** The chip as the present boot has left it. */
  get machine(): Machine {
    return this.processor.machine;
  }

  /** The emulated chip with its gauges, on the nrf52 engine. */
  get chip(): Nrf52832 | undefined {
    return this.processor instanceof Nrf52Processor ? this.processor.chip : undefined;
  }

  /** How often a timer or a pin has run the firmware. */
  get wakes(): number {
    return this.processor.wakes;
  }

  /** Only an nRF52's is modelled. */
  get isUartOn(): boolean {
    return this.processor.chipState.isUartOn;
  }

  /** Whether it waits for more than its next wake. */
  get isAtWork(): boolean {
    return this.processor.isAtWork;
  }

  get output(): string[] {
    return this.processor.output;
  }

  get uncaught(): string[] {
    return this.processor.uncaught;
  }

  get halts(): Record<Halt, number> {
    return this.processor.halts;
  }

  get peakBlocks(): number | null {
    return this.processor.peakBlocks;
  }

  /** What the panel shows, the way up that its board file says it is read. */
  get glass(): Picture {
    return this.glassAt(this.image.board.rotation);
  }

  get trace(): TraceEntry[] {
    return this.hardware.recorder.trace;
  }

  get violations(): string[] {
    return this.hardware.recorder.violations;
  }

  /** Those that reached the glass. */
  get refreshLog(): Refresh[] {
    return this.hardware.controller.refreshes;
  }

  get refreshes(): number {
    return this.refreshLog.length;
  }

  /** In deep sleep, or without power. */
  get isPanelAsleep(): boolean {
    return this.hardware.controller.asleep || !this.hardware.controller.isPowered;
  }

  /** Only an ESP32 ever is. */
  get isInDeepSleep(): boolean {
    return this.machine.halt === "deep sleep";
  }

  /** What the panel shows, the way up that a `rotation` is read. Past a crack nothing shows. */
  glassAt(rotation?: number): Picture {
    const { width, height, pixels } = this.hardware.controller.picture;
    const liveRows = this.world.faults.has("cracked") ? (2 * height) / 3 : height;
    const seen = drawPicture(width, height, (x, y) => (y < liveRows ? pixels[y * width + x] : WHITE_PIXEL));
    return turnUpright(seen, rotatePanel(this.image.panel, rotation).quarterTurns);
  }

  /** Replaces the faults. With none, the label is mended. */
  setFaults(...faults: Fault[]): void {
    this.world.faults.clear();
    faults.forEach((fault) => this.world.faults.add(fault));
    this.hardware.socket.follow();
    this.hardware.scheduler.lookForEdges();
  }

  /** Plugs the serial adapter in, or pulls it out. */
  setAdapter(isPlugged: boolean): void {
    this.world.hasAdapter = isPlugged;
    this.hardware.scheduler.lookForEdges();
  }

  /** Types a line at the REPL, in UTF-8. */
  async type(line: string): Promise<void> {
    if (this.isInDeepSleep) throw new ShelfinkError("the label is in deep sleep, and has no REPL until it is reset");
    await this.processor.evaluate(toUtf8Bytes(line));
  }

  /** Presses the button, and lets it go. */
  async press(): Promise<void> {
    const { signals, scheduler } = this.hardware;
    for (const isPressed of [true, false]) {
      signals.isPressed = isPressed;
      scheduler.lookForEdges();
      await this.wait(PRESS_MS);
    }
  }

  /** Lets up to `milliseconds` of virtual time pass, or less if the label has nothing left to wait for. */
  run(milliseconds: number, goesOn: () => boolean = (): boolean => true): Promise<void> {
    return this.processor.run(this.hardware.clock.now + milliseconds, goesOn);
  }

  /** Lets exactly this much virtual time pass. */
  async wait(milliseconds: number): Promise<void> {
    const { clock } = this.hardware;
    const end = clock.now + milliseconds;
    await this.run(milliseconds);
    clock.advance(Math.max(0, end - clock.now));
  }

  /** Lets an update run to its end, then checks that the board and the panel are fit to be left so. */
  async settle(): Promise<void> {
    await this.run(Infinity, () => this.isAtWork);
    if (this.isInDeepSleep) return;
    this.processor.checkAtRest();
    this.hardware.checkAtRest();
  }

  /** Takes the cell out and puts it back. The glass and the flash keep what they hold, and the clock is lost. */
  cutPower(): Promise<void> {
    return this.processor.restart("power cut");
  }

  /** Writes another image over the serial line, beside the stored state or the one given, and restarts. */
  reflash(image: Image, state?: Buffer): Promise<void> {
    this.processor.image = this.chip ? fitToChip(image) : image;
    this.hardware.storage.install(this.image, state);
    return this.processor.restart("reboot");
  }

  close(): Promise<void> {
    return this.processor.close();
  }
}
