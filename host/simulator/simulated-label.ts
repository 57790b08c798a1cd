import type { Image } from "../build/image.js";
import { fromUtf8Bytes, toUtf8Bytes } from "../natives/strings.js";
import { drawPicture, turnUpright, WHITE_PIXEL, type Picture } from "../picture/picture.js";
import { rotatePanel } from "../target/panels.js";
import { Clock } from "./clock.js";
import type { Controller, Refresh } from "./controllers/controller.js";
import { Ek79686 } from "./controllers/ek79686.js";
import { Ssd1680 } from "./controllers/ssd1680.js";
import type { Engine } from "./engines/engine.js";
import { bootEspruino } from "./engines/espruino.js";
import { bootNode } from "./engines/node.js";
import { Lm75 } from "./lm75.js";
import { Machine } from "./machine.js";
import { Pins } from "./pins.js";
import { Recorder, type TraceEntry } from "./recorder.js";
import { Scheduler } from "./scheduler.js";
import { PanelSocket } from "./socket.js";
import { ROOM_CELSIUS, World, type Fault, type Quirks } from "./world.js";

const MODELS = { ssd1680: Ssd1680, ek79686: Ek79686 };
const ENGINES = { node: bootNode, espruino: bootEspruino };

export type EngineName = keyof typeof ENGINES;

/** What a label is powered up in. */
export interface Conditions {
  /** In °C, at every sensor. */
  temperature?: number;
  faults?: Fault[];
  quirks?: Quirks;
}

/** A label that is not at rest after this much virtual time, or this many wakes, never will be. */
const SETTLE_MS = 600_000;
const MOST_WAKES = 1000;

/** An image running on a modelled board and panel. */
export class SimulatedLabel {
  /** What the label has printed. */
  readonly output: string[] = [];
  /** The messages of errors that nothing caught. */
  readonly uncaught: string[] = [];
  /** Its temperatures and its cell may be changed at any time. */
  readonly world: World;

  private readonly clock = new Clock();
  private readonly recorder = new Recorder(this.clock);
  private readonly scheduler = new Scheduler(this.clock, this.recorder);
  private readonly pins: Pins;
  private readonly sensors: [onPanel: Lm75, onMcu: Lm75];
  private readonly controller: Controller;
  private readonly socket: PanelSocket;
  private machine!: Machine;
  private engine!: Engine;

  private constructor(
    private readonly image: Image,
    private readonly engineName: EngineName,
    { temperature = ROOM_CELSIUS, faults = [], quirks = {} }: Conditions,
  ) {
    const { clock, recorder } = this;
    this.world = new World(temperature, quirks);
    faults.forEach((fault) => this.world.faults.add(fault));
    this.sensors = [new Lm75("panel-lm75", this.world, clock, recorder), new Lm75("lm75", this.world, clock, recorder)];
    this.controller = new MODELS[image.panel.controller](image.panel, this.world, this.sensors[0], clock, recorder);
    this.controller.onBusyChange = (): void => this.scheduler.lookForEdges();
    this.pins = new Pins(image.board);
    this.socket = new PanelSocket(image.board, this.pins, this.controller, this.world, recorder);
  }

  /** Powers a label up. Call `close` when done with it. */
  static async boot(image: Image, engine: EngineName = "node", conditions: Conditions = {}): Promise<SimulatedLabel> {
    const label = new SimulatedLabel(image, engine, conditions);
    await label.startMcu();
    return label;
  }

  /** What the panel shows, the way up that its board file says it is read. */
  get glass(): Picture {
    return this.glassAt(this.image.board.rotation);
  }

  get trace(): TraceEntry[] {
    return this.recorder.trace;
  }

  get violations(): string[] {
    return this.recorder.violations;
  }

  /** Those that reached the glass. */
  get refreshLog(): Refresh[] {
    return this.controller.refreshes;
  }

  get refreshes(): number {
    return this.refreshLog.length;
  }

  /** In deep sleep, or without power. */
  get isPanelAsleep(): boolean {
    return this.controller.asleep || !this.controller.isPowered;
  }

  get peakBlocks(): number | null {
    return this.engine.peakBlocks();
  }

  /** What the panel shows, the way up that a `rotation` is read. Past a crack nothing shows. */
  glassAt(rotation?: number): Picture {
    const { width, height, pixels } = this.controller.picture;
    const liveRows = this.world.faults.has("cracked") ? (2 * height) / 3 : height;
    const seen = drawPicture(width, height, (x, y) => (y < liveRows ? pixels[y * width + x] : WHITE_PIXEL));
    return turnUpright(seen, rotatePanel(this.image.panel, rotation).quarterTurns);
  }

  /** Replaces the faults. With none, the label is mended. */
  setFaults(...faults: Fault[]): void {
    this.world.faults.clear();
    faults.forEach((fault) => this.world.faults.add(fault));
    this.socket.follow();
    this.scheduler.lookForEdges();
  }

  /** Types a line at the REPL, in UTF-8. */
  type(line: string): Promise<void> {
    this.machine.wake();
    return this.engine.evaluate(toUtf8Bytes(line));
  }

  /** Lets up to `milliseconds` of virtual time pass, or less if the label has nothing left to wait for. */
  async run(milliseconds: number): Promise<void> {
    const limit = this.clock.now + milliseconds;
    for (let wakes = 0; wakes < MOST_WAKES; wakes++) {
      const id = this.scheduler.sleep(limit);
      if (id === undefined) return;
      this.machine.wake();
      await this.engine.fire(id);
    }
    this.recorder.violation(`the MCU woke ${MOST_WAKES} times without coming to rest`);
  }

  /** Lets exactly this much virtual time pass. */
  async wait(milliseconds: number): Promise<void> {
    const end = this.clock.now + milliseconds;
    await this.run(milliseconds);
    this.clock.advance(Math.max(0, end - this.clock.now));
  }

  /** Lets an update run to its end, then checks that the board and the panel are fit to be left so. */
  async settle(): Promise<void> {
    await this.run(SETTLE_MS);
    for (const part of [this.scheduler, this.socket, ...this.sensors]) part.checkAtRest();
  }

  /** Takes the cell out and puts it back. The glass keeps its picture, and the MCU boots the image afresh. */
  async cutPower(): Promise<void> {
    await this.engine.close();
    this.scheduler.cancelAll();
    this.controller.setPower(false);
    this.pins.releaseAll();
    await this.startMcu();
  }

  close(): Promise<void> {
    return this.engine.close();
  }

  private async startMcu(): Promise<void> {
    const { pins, socket, scheduler, world, clock, recorder } = this;
    const { board } = this.image;
    this.machine = new Machine({ board, pins, socket, lm75: this.sensors[1], scheduler, world, clock, recorder });
    this.engine = await ENGINES[this.engineName](this.image, this.machine, {
      print: (line) => this.output.push(fromUtf8Bytes(line)),
      uncaught: (message) => this.uncaught.push(fromUtf8Bytes(message)),
    });
  }
}
