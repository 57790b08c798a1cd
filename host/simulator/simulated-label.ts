import { setTimeout as pause } from "node:timers/promises";
import type { Saved } from "../../firmware/state/page.js";
import type { Image } from "../build/image.js";
import { ShelfinkError } from "../errors.js";
import { statePage } from "../link/label-state.js";
import { fromUtf8Bytes, toUtf8Bytes } from "../natives/strings.js";
import { drawPicture, turnUpright, WHITE_PIXEL, type Picture } from "../picture/picture.js";
import { rotatePanel } from "../target/panels.js";
import type { Halt } from "./chip.js";
import type { Refresh } from "./controllers/controller.js";
import { Meter } from "./energy/meter.js";
import type { Boot, Engine } from "./engines/engine.js";
import { bootEspruino } from "./engines/espruino.js";
import { bootNode } from "./engines/node.js";
import type { Fuse } from "./fuse.js";
import { Hardware } from "./hardware.js";
import { Machine } from "./machine.js";
import { Radio } from "./radio.js";
import type { TraceEntry } from "./recorder.js";
import { ROOM_CELSIUS, World, type AccessPoint, type Fault, type Quirks } from "./world.js";

const ENGINES = { node: bootNode, espruino: bootEspruino };

export type EngineName = keyof typeof ENGINES;
type StartEngine = (boot: Boot) => Promise<Engine>;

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
/** The timer that ends a deep sleep. The firmware's own count from 1. */
const DEEP_SLEEP_TIMER = 0;

/** An image running on a modelled board and panel. */
export class SimulatedLabel {
  /** What the label has printed. */
  readonly output: string[] = [];
  /** The messages of errors that nothing caught. */
  readonly uncaught: string[] = [];
  /** How often its chip has stopped, by cause. */
  readonly halts: Record<Halt, number> = { "power cut": 0, watchdog: 0, reboot: 0, "deep sleep": 0 };
  /** How often a timer or a pin has run the firmware. */
  wakes = 0;
  /** Its temperatures and its cell may be changed at any time. */
  readonly world: World;
  readonly hardware: Hardware;
  readonly meter: Meter | undefined;
  readonly radio = new Radio(
    () => this.machine.bluetooth,
    (line) => this.execute(() => this.engine.evaluate(line)),
  );

  private machine!: Machine;
  private engine!: Engine;
  private earlierPeak: number | null = null;

  private constructor(
    private image: Image,
    private readonly startEngine: StartEngine,
    { temperature = ROOM_CELSIUS, faults = [], quirks = {}, isMetered, accessPoint }: Conditions,
  ) {
    this.world = new World(temperature, quirks);
    this.world.accessPoint = accessPoint;
    faults.forEach((fault) => this.world.faults.add(fault));
    this.hardware = new Hardware(image, this.world);
    if (isMetered) this.meter = new Meter(this.hardware, image.panel, () => this.machine);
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
    await label.startChip("power cut");
    return label;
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

  get peakBlocks(): number | null {
    const peak = this.engine.peakBlocks();
    return peak === null ? null : Math.max(peak, this.earlierPeak ?? 0);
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
    await this.execute(() => this.engine.evaluate(toUtf8Bytes(line)));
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
      await (id === DEEP_SLEEP_TIMER ? this.startChip("deep sleep") : this.execute(() => this.engine.fire(id)));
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
    return this.restart("power cut");
  }

  /** Writes another image over the serial line, beside the stored state or the one given, and restarts. */
  reflash(image: Image, state?: Buffer): Promise<void> {
    this.image = image;
    this.hardware.storage.install(image, state);
    return this.restart("reboot");
  }

  close(): Promise<void> {
    return this.engine.close();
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
      await this.execute(() => this.engine.evaluate("$radio.deliver()"));
      clock.advance(Math.min(NETWORK_STEP_MS, limit - clock.now));
    }
  }

  /** Runs the firmware until it is idle, and follows up what became of its chip. */
  private async execute(work: () => Promise<unknown>): Promise<void> {
    this.machine.wake();
    await (this.meter ? this.meter.whileRunning(work) : work());
    const halt = this.machine.halt ?? (this.hardware.fuse.blows("wait") ? "power cut" : undefined);
    if (halt) await this.restart(halt);
    else if (this.machine.bluetooth.offersRepl) this.hardware.recorder.violation("Bluetooth offers the REPL");
  }

  private async restart(halt: Halt): Promise<void> {
    const { scheduler, recorder, controller, pins, clock } = this.hardware;
    this.halts[halt]++;
    this.earlierPeak = this.peakBlocks;
    await this.engine.close();
    scheduler.cancelAll();
    if (halt === "deep sleep") this.hardware.checkAtRest();
    recorder.excuse(() => {
      if (halt === "power cut") controller.setPower(false);
      pins.releaseAll();
    });
    if (halt === "power cut") this.hardware.timeOffsetMs = -clock.now;
    if (halt === "deep sleep") scheduler.startTimer(DEEP_SLEEP_TIMER, this.machine.deepSleepMs);
    else await this.startChip(halt);
  }

  private startChip(lastHalt: Halt): Promise<void> {
    const { image, hardware, meter } = this;
    const machine = (this.machine = new Machine(hardware, lastHalt));
    const terminal = {
      print: (line: string): unknown => this.output.push(fromUtf8Bytes(line)),
      uncaught: (message: string): unknown => this.uncaught.push(fromUtf8Bytes(message)),
    };
    meter?.countBoot();
    return this.execute(async () => {
      this.engine = await this.startEngine({ image, hardware, machine, terminal, spend: meter?.spend });
    });
  }
}
