import { setImmediate } from "node:timers/promises";
import { RADIO_FILE, radioCloser } from "../../build/boot-files.js";
import type { Image } from "../../build/image.js";
import { messageOf } from "../../errors.js";
import type { Picture } from "../../picture/picture.js";
import type { Hardware } from "../board/hardware.js";
import type { Conditions, EngineName, SimulatedLabel } from "../simulated-label.js";
import type { Storage } from "../mcu/storage.js";
import { ConsoleServer, LOOPBACK } from "./console-server.js";
import { bootChipConsole, bootLinuxConsole, type LabelConsole } from "./label-console.js";

/** The interpreter's own timers run only when it is given a turn. */
const TICK_MS = 50;
/** Of virtual time between two looks at the input. */
const LONGEST_STEP_MS = 1000;
const ERASED = 0xff;

export interface ListenOptions extends Pick<Conditions, "temperature" | "faults"> {
  /** 0 takes a free one. */
  port: number;
  /** By default the Linux build of Espruino. */
  engine?: EngineName;
  /** Like a new board, with nothing in Storage. */
  isEmpty?: boolean;
  /** How many times faster than real time its own passes. */
  speed?: number;
  /** Lines to run before anyone else's. */
  firstLines?: string[];
  /** Called at the start and after each refresh. */
  onGlass?(glass: Picture): void;
  /** A violation, or a failure of the interpreter that restarted the board. */
  onProblem?(message: string): void;
}

/** As `flash` and the loader do. */
function addRadioFile(storage: Storage, { board }: Image): void {
  const closer = radioCloser(board.chip);
  storage.create(RADIO_FILE, closer.length);
  storage.read(RADIO_FILE)?.write(closer);
}

/** A simulated label whose console is a TCP port, and whose time follows real time. */
export class ListeningLabel {
  /** Settles when it has been closed, or cannot go on. */
  finished!: Promise<void>;
  /** It may be changed at any time. */
  speed: number;
  private console!: LabelConsole;
  private isClosing = false;
  private wasConnected = false;
  private wake: (() => void) | undefined;
  private refreshesTold = -1;
  private violationsTold = 0;
  private chores: (() => Promise<void>)[] = [];

  private constructor(
    private readonly server: ConsoleServer,
    private readonly options: ListenOptions,
  ) {
    this.speed = options.speed ?? 1;
    server.onActivity = (isNew): void => {
      this.wasConnected ||= isNew;
      this.wake?.();
    };
  }

  static async start(image: Image, options: ListenOptions): Promise<ListeningLabel> {
    const server = await ConsoleServer.open(options.port);
    const listening = new ListeningLabel(server, options);
    const prepare = ({ storage, recorder }: Hardware): void => {
      if (options.isEmpty) storage.bytes.fill(ERASED);
      else addRadioFile(storage, image);
      recorder.keepsTrace = false;
    };
    const boot = options.engine === "nrf52" ? bootChipConsole : bootLinuxConsole;
    try {
      listening.console = await boot(image, { ...options, prepare }, server);
    } catch (error) {
      server.close();
      throw error;
    }
    listening.chores = (options.firstLines ?? []).map((line) => () => listening.label.type(line));
    listening.finished = listening.run().finally(() => {
      server.close();
      return listening.label.close();
    });
    return listening;
  }

  get label(): SimulatedLabel {
    return this.console.label;
  }

  get address(): string {
    return `tcp://${LOOPBACK}:${this.server.port}`;
  }

  /** Takes the cell out and puts it back, between two pieces of input. */
  cutPower(): Promise<void> {
    return new Promise((resolve) => this.chores.push(() => this.label.cutPower().then(resolve)));
  }

  async close(): Promise<void> {
    this.isClosing = true;
    // It may be running a line that never ends.
    await this.label.close();
    await this.finished;
  }

  private async run(): Promise<void> {
    const { clock } = this.label.hardware;
    let [due, lookedAt] = [clock.now, performance.now()];
    while (!this.isClosing) {
      const now = performance.now();
      // Time that it has gained on the serial line is not waited out.
      [due, lookedAt] = [Math.max(clock.now, due + this.speed * (now - lookedAt)), now];
      this.tellNews();
      try {
        await this.step(Math.min(due - clock.now, this.speed * LONGEST_STEP_MS));
      } catch (error) {
        if (this.isClosing) return;
        this.options.onProblem?.(`the board restarts: ${messageOf(error)}`);
        await this.label.cutPower();
      }
      const hasWork = this.server.hasInput || this.chores.length > 0 || this.console.isBusy;
      await (hasWork ? setImmediate() : this.rest());
    }
  }

  private async step(milliseconds: number): Promise<void> {
    const { label } = this;
    await label.wait(milliseconds);
    await this.chores.shift()?.();
    // Connecting stands for the reset by DTR and RTS that wakes an ESP32.
    if (this.wasConnected && label.isInDeepSleep) await label.cutPower();
    this.wasConnected = false;
    await this.console.exchange();
  }

  private async rest(): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => (timer = setTimeout((this.wake = resolve), TICK_MS)));
    clearTimeout(timer);
  }

  private tellNews(): void {
    const { label, options } = this;
    if (label.refreshes !== this.refreshesTold) options.onGlass?.(label.glass);
    this.refreshesTold = label.refreshes;
    for (const violation of label.violations.slice(this.violationsTold)) options.onProblem?.(`at ${violation}`);
    this.violationsTold = label.violations.length;
  }
}
