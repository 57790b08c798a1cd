import { STATE_FILE } from "../../../firmware/state/page.js";
import { RADIO_FILE, radioCloser } from "../../build/boot-files.js";
import type { Image } from "../../build/image.js";
import { messageOf } from "../../errors.js";
import { readState } from "../../link/label-state.js";
import type { Picture } from "../../picture/picture.js";
import type { Boot, Engine } from "../engines/engine.js";
import { SimulatedLabel, type Conditions } from "../simulated-label.js";
import type { Storage } from "../storage.js";
import { ConsoleEngine, type Host } from "./console-engine.js";
import { ConsoleServer, LOOPBACK } from "./console-server.js";

/** The interpreter's own timers run only when it is given a turn. */
const TICK_MS = 50;
/** Of virtual time between two looks at the input. */
const LONGEST_STEP_MS = 1000;
const ERASED = 0xff;

export interface ListenOptions extends Pick<Conditions, "temperature" | "faults"> {
  /** 0 takes a free one. */
  port: number;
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
  label!: SimulatedLabel;
  /** Settles when it has been closed, or cannot go on. */
  finished!: Promise<void>;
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
    server.onActivity = (isNew): void => {
      this.wasConnected ||= isNew;
      this.wake?.();
    };
  }

  static async start(image: Image, options: ListenOptions): Promise<ListeningLabel> {
    const server = await ConsoleServer.open(options.port);
    const listening = new ListeningLabel(server, options);
    // The same port is the same board to a shop, from one run to the next.
    const host: Host = {
      serial: `simulated-${server.port}`,
      hasBluetooth: true,
      onOutput: (bytes) => server.send(bytes),
    };
    let isFirstBoot = true;
    const startEngine = (boot: Boot): Promise<Engine> => {
      const { storage, world, recorder } = boot.hardware;
      if (isFirstBoot && options.isEmpty) storage.bytes.fill(ERASED);
      else if (isFirstBoot) addRadioFile(storage, image);
      isFirstBoot = recorder.keepsTrace = false;
      // Whatever network it was flashed for is in reach.
      const network = readState(storage.read(STATE_FILE) ?? Buffer.alloc(0))?.network;
      world.accessPoint = network && { ssid: network[0], passphrase: network[1] };
      return ConsoleEngine.start(boot, host);
    };
    try {
      listening.label = await SimulatedLabel.boot(image, startEngine, options);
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
    const { speed = 1, onProblem } = this.options;
    const { clock } = this.label.hardware;
    const start = performance.now();
    const lag = (): number => speed * (performance.now() - start) - clock.now;
    while (!this.isClosing) {
      this.tellNews();
      try {
        await this.step(Math.max(0, Math.min(lag(), speed * LONGEST_STEP_MS)));
      } catch (error) {
        if (this.isClosing) return;
        onProblem?.(`the board restarts: ${messageOf(error)}`);
        await this.label.cutPower();
      }
      if (!this.server.hasInput && this.chores.length === 0) await this.rest();
    }
  }

  private async step(milliseconds: number): Promise<void> {
    const { label } = this;
    await label.wait(milliseconds);
    await this.chores.shift()?.();
    // Connecting stands for the reset by DTR and RTS that wakes an ESP32.
    if (this.wasConnected && label.isInDeepSleep) await label.cutPower();
    this.wasConnected = false;
    const input = this.server.take();
    if (!label.isInDeepSleep) await label.type(input.length > 0 ? `$type(atob("${input.toString("base64")}"))` : "0");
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
