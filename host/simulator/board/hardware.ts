import type { Image } from "../../build/image.js";
import type { Board } from "../../target/boards.js";
import { Clock } from "./clock.js";
import type { Controller } from "../controllers/controller.js";
import { Ek79686 } from "../controllers/ek79686.js";
import { Ssd1680 } from "../controllers/ssd1680.js";
import { Fuse } from "./fuse.js";
import { Lm75 } from "./lm75.js";
import { Pins } from "./pins.js";
import { Recorder } from "./recorder.js";
import { Scheduler } from "../mcu/scheduler.js";
import { Signals } from "./signals.js";
import { PanelSocket } from "./socket.js";
import { Storage } from "../mcu/storage.js";
import type { World } from "../world.js";

const MODELS = { ssd1680: Ssd1680, ek79686: Ek79686 };

/** The modelled parts of a label, wired together. They outlast each boot of its chip. */
export class Hardware {
  readonly board: Board;
  readonly clock = new Clock();
  readonly recorder = new Recorder(this.clock);
  readonly scheduler = new Scheduler(this.clock, this.recorder);
  readonly fuse = new Fuse();
  readonly pins: Pins;
  readonly panelLm75: Lm75;
  readonly lm75: Lm75;
  readonly controller: Controller;
  readonly socket: PanelSocket;
  readonly signals: Signals;
  readonly storage: Storage;
  /** From virtual time to the chip's own clock. */
  timeOffsetMs = 0;

  constructor(
    image: Image,
    readonly world: World,
  ) {
    const { clock, recorder } = this;
    this.board = image.board;
    this.panelLm75 = new Lm75("panel-lm75", world, clock, recorder);
    this.lm75 = new Lm75("lm75", world, clock, recorder);
    this.controller = new MODELS[image.panel.controller](image.panel, world, this.panelLm75, clock, recorder);
    this.controller.onBusyChange = (): void => this.scheduler.lookForEdges();
    this.pins = new Pins(image.board);
    this.socket = new PanelSocket(image.board, this.pins, this.controller, world, recorder);
    this.signals = new Signals(image.board, this.pins);
    this.storage = new Storage(image, recorder);
  }

  /** Checks what would drain the cell of a label left like this. */
  checkAtRest(): void {
    for (const part of [this.socket, this.panelLm75, this.lm75]) part.checkAtRest();
    if (this.signals.isLit) this.recorder.violation("the LED was left lit");
    if (typeof this.board.pins.button === "number" && this.signals.buttonLevel === undefined) {
      this.recorder.violation("the button was left floating");
    }
  }
}
