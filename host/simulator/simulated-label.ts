import type { Image } from "../build/image.js";
import { fromUtf8Bytes, toUtf8Bytes } from "../natives/strings.js";
import { turnUpright, type Picture } from "../picture/picture.js";
import { Clock } from "./clock.js";
import type { Controller } from "./controllers/controller.js";
import { Ek79686 } from "./controllers/ek79686.js";
import { Ssd1680 } from "./controllers/ssd1680.js";
import type { Engine } from "./engines/engine.js";
import { bootEspruino } from "./engines/espruino.js";
import { bootNode } from "./engines/node.js";
import { Machine, type Faults } from "./machine.js";
import { Recorder, type TraceEntry } from "./recorder.js";

const MODELS = { ssd1680: Ssd1680, ek79686: Ek79686 };
const ENGINES = { node: bootNode, espruino: bootEspruino };

export type EngineName = keyof typeof ENGINES;

/** A label that is not at rest after this much virtual time, or this many wakes, never will be. */
const SETTLE_MS = 600_000;
const MOST_WAKES = 1000;

/** An image running on a modelled board and panel. */
export class SimulatedLabel {
  /** What the label has printed. */
  readonly output: string[] = [];
  /** The messages of errors that nothing caught. */
  readonly uncaught: string[] = [];
  /** Change these at any time. */
  readonly faults: Faults = {};

  private readonly clock = new Clock();
  private readonly recorder = new Recorder(this.clock);
  private readonly controller: Controller;
  private readonly machine: Machine;
  private engine!: Engine;

  private constructor(private readonly image: Image) {
    this.controller = new MODELS[image.panel.controller](image.panel, this.clock, this.recorder);
    this.machine = new Machine(image.board, this.controller, this.clock, this.recorder, this.faults);
  }

  /** Powers a label up. Call `close` when done with it. */
  static async boot(image: Image, engine: EngineName = "node"): Promise<SimulatedLabel> {
    const label = new SimulatedLabel(image);
    label.engine = await ENGINES[engine](image, label.machine, {
      print: (line) => label.output.push(fromUtf8Bytes(line)),
      uncaught: (message) => label.uncaught.push(fromUtf8Bytes(message)),
    });
    return label;
  }

  /** What the panel shows, the way up it is read. */
  get glass(): Picture {
    return turnUpright(this.controller.picture, this.image.panel.quarterTurns);
  }

  get trace(): TraceEntry[] {
    return this.recorder.trace;
  }

  get violations(): string[] {
    return this.recorder.violations;
  }

  get refreshes(): number {
    return this.controller.refreshes;
  }

  get isPanelAsleep(): boolean {
    return this.controller.asleep;
  }

  get peakBlocks(): number | null {
    return this.engine.peakBlocks();
  }

  /** Types a line at the REPL, in UTF-8. */
  type(line: string): Promise<void> {
    return this.engine.evaluate(toUtf8Bytes(line));
  }

  /** Lets up to `milliseconds` of virtual time pass, or less if the label has nothing left to wait for. */
  async run(milliseconds: number): Promise<void> {
    const limit = this.clock.now + milliseconds;
    for (let wakes = 0; wakes < MOST_WAKES; wakes++) {
      const id = this.machine.sleep(limit);
      if (id === undefined) return;
      await this.engine.fire(id);
    }
    this.recorder.violation(`the MCU woke ${MOST_WAKES} times without coming to rest`);
  }

  /** Lets an update run to its end, then checks that the board and the panel are fit to be left so. */
  async settle(): Promise<void> {
    await this.run(SETTLE_MS);
    this.machine.checkAtRest();
  }

  close(): Promise<void> {
    return this.engine.close();
  }
}
