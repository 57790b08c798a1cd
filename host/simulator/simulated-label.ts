import { setTimeout as pause } from "node:timers/promises";
import type { Saved } from "../../firmware/state/page.js";
import type { Image } from "../build/image.js";
import { ShelfinkError } from "../errors.js";
import { statePage } from "../link/label-state.js";
import { toUtf8Bytes } from "../natives/strings.js";
import { drawPicture, turnUpright, WHITE_PIXEL, type Picture } from "../picture/picture.js";
import { rotatePanel } from "../target/panels.js";
import type { Halt } from "./chip.js";
import type { Refresh } from "./controllers/controller.js";
import { Meter } from "./energy/meter.js";
import { bootEspruino } from "./engines/espruino.js";
import { bootNode } from "./engines/node.js";
import type { Fuse } from "./fuse.js";
import { Hardware } from "./hardware.js";
import type { Machine } from "./machine.js";
import { Processor, type StartEngine } from "./processor.js";
import { Radio } from "./radio.js";
import type { TraceEntry } from "./recorder.js";
import { ROOM_CELSIUS, World, type AccessPoint, type Fault, type Quirks } from "./world.js";

const ENGINES = { node: bootNode, espruino: bootEspruino };

export type EngineName = keyof typeof ENGINES;

/** What a label is powered up in. */
export interface Conditions {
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
}

/** A label that wakes this often with no long sleep between never comes to rest. */
const MOST_WAKES = 1000;
const LONG_SLEEP_MS = 100_000;
const PRESS_MS = 200;
const NETWORK_STEP_MS = 10;

/** An image running on a modelled board and panel, as someone at the bench would handle it. */
export class SimulatedLabel {
  /** How often a timer or a pin has run the firmware. */
  wakes = 0;
  /** Its temperatures and its cell may be changed at any time. */
  readonly world: World;
  readonly hardware: Hardware;
  readonly meter: Meter | undefined;
  readonly radio = new Radio(
    () => this.machine.bluetooth,
    (line) => this.processor.evaluate(line),
  );

  private readonly processor: Processor;

  private constructor(
    image: Image,
    startEngine: StartEngine,
    { temperature = ROOM_CELSIUS, faults = [], quirks = {}, isMetered, accessPoint }: Conditions,
  ) {
    this.world = new World(temperature, quirks);
    this.world.accessPoint = accessPoint;
    faults.forEach((fault) => this.world.faults.add(fault));
    this.hardware = new Hardware(image, this.world);
    if (isMetered) this.meter = new Meter(this.hardware, image.panel, () => this.machine);
    this.processor = new Processor(image, startEngine, this.hardware, this.meter);
  }

  /** Powers a label up. Call `close` when done with it. */
  static async boot(
    image: Image,
    engine: EngineName | StartEngine = "node",
    conditions: Conditions = {},
  ): Promise<SimulatedLabel> {
    const label = new SimulatedLabel(image, typeof engine === "string" ? ENGINES[engine] : engine, conditions);
    Object.assign(label.hardware.fuse, conditions.cut);
    if (conditions.flash) label.hardware.storage.bytes.set(conditions.flash);
    if (conditions.state) label.hardware.storage.installState(statePage(conditions.state));
    await label.processor.start("power cut");
    return label;
  }

  get image(): Image {
    return this.processor.image;
  }

  /** The chip as the present boot has left it. */
  get machine(): Machine {
    return this.processor.machine;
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
  async run(milliseconds: number, goesOn: () => boolean = (): boolean => true): Promise<void> {
    const { clock, scheduler, recorder } = this.hardware;
    const limit = clock.now + milliseconds;
    for (let wakes = 0; wakes < MOST_WAKES; wakes++) {
      const since = clock.now;
      if (this.isOnline && goesOn()) await this.waitOnline(limit);
      const id = goesOn() ? scheduler.sleep(limit) : undefined;
      if (id === undefined) return;
      if (clock.now - since > LONG_SLEEP_MS) wakes = 0;
      this.wakes++;
      await this.processor.fire(id);
    }
    recorder.violation(`the MCU woke ${MOST_WAKES} times without coming to rest`);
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
    const { scheduler, board } = this.hardware;
    await this.run(Infinity, () => scheduler.isAtWork);
    if (this.isInDeepSleep) return;
    // The button may be watched. One timer is for the next wake, and on an ESP32 one more for closing the REPL.
    scheduler.checkAtRest(Number(typeof board.pins.button === "number"), board.chip === "esp32" ? 2 : 1);
    this.hardware.checkAtRest();
  }

  /** Takes the cell out and puts it back. The glass and the flash keep what they hold, and the clock is lost. */
  cutPower(): Promise<void> {
    return this.processor.restart("power cut");
  }

  /** Writes another image over the serial line, beside the stored state or the one given, and restarts. */
  reflash(image: Image, state?: Buffer): Promise<void> {
    this.processor.image = image;
    this.hardware.storage.install(image, state);
    return this.processor.restart("reboot");
  }

  close(): Promise<void> {
    return this.processor.close();
  }

  /** A refresh is left to virtual time, since the label has then done listening. */
  private get isOnline(): boolean {
    return this.machine.wifi.openSockets > 0 && !this.machine.halt && this.isPanelAsleep;
  }

  /** A socket is real, so virtual time may pass no faster than real time until a timer is due. */
  private async waitOnline(limit: number): Promise<void> {
    const { clock, scheduler } = this.hardware;
    for (clock.advance(0); this.isOnline && !scheduler.isDue && clock.now < limit;) {
      await pause(NETWORK_STEP_MS);
      await this.processor.evaluate("$radio.deliver()");
      clock.advance(Math.min(NETWORK_STEP_MS, limit - clock.now));
    }
  }
}
