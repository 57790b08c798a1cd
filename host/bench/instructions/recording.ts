import type { Saved } from "../../../firmware/state/page.js";
import type { Image } from "../../build/image.js";
import { ShelfinkError } from "../../errors.js";
import { statePage } from "../../link/label-state.js";
import type { Engine } from "../../simulator/engines/engine.js";
import { bootEspruino } from "../../simulator/engines/espruino.js";
import { bootNode } from "../../simulator/engines/node.js";
import { Hardware } from "../../simulator/hardware.js";
import { Machine } from "../../simulator/machine.js";
import { ROOM_CELSIUS, World } from "../../simulator/world.js";

/** The calls through which the board tells the firmware something. */
export const QUESTIONS = [
  "digitalRead",
  "spiSend",
  "getTime",
  "getTemperature",
  "getAnalogVRef",
  "mappedAddress",
] as const;
export type Question = (typeof QUESTIONS)[number];

/** A line to run, a timer or watch that fires or is over, or the name of the stretch that ends here. */
export type Happening = { line: string } | { fires: number } | { over: number } | { mark: string };

/** Runs an image on the modelled board, and notes all that reaches it, so that it can be run again with no model. */
export class Recording {
  readonly happenings: Happening[] = [];
  readonly answers = Object.fromEntries(QUESTIONS.map((name) => [name, [] as number[]])) as Record<Question, number[]>;
  /** For each timer and watch, in the order in which they were set. */
  readonly isWatch: boolean[] = [];
  readonly hardware: Hardware;
  /** As it was before the start. */
  readonly flash: Buffer;
  private readonly uncaught: string[] = [];
  private engine!: Engine;

  private constructor(image: Image, state?: Saved) {
    this.hardware = new Hardware(image, new World(ROOM_CELSIUS, {}));
    if (state) this.hardware.storage.installState(statePage(state));
    this.flash = Buffer.from(this.hardware.storage.bytes);
  }

  /** Node is quicker, but has none of Espruino's own fonts. */
  static async begin(image: Image, engine: "node" | "espruino", state?: Saved): Promise<Recording> {
    const recording = new Recording({ ...image, bench: undefined }, state);
    const { hardware, uncaught } = recording;
    const terminal = { print: (): void => {}, uncaught: (message: string): unknown => uncaught.push(message) };
    const machine = recording.observe(new Machine(hardware, "power cut"));
    recording.engine = await (engine === "node" ? bootNode : bootEspruino)({ image, hardware, machine, terminal });
    return recording;
  }

  mark(name: string): void {
    this.happenings.push({ mark: name });
  }

  async type(line: string): Promise<void> {
    this.happenings.push({ line });
    await this.engine.evaluate(line);
  }

  /** Lets timers and watches fire for as long as `goesOn`, and returns how many did. */
  async run(goesOn: () => boolean, milliseconds: number = Infinity): Promise<number> {
    const { scheduler, clock } = this.hardware;
    const limit = clock.now + milliseconds;
    for (let count = 0; ; count++) {
      const id = goesOn() ? scheduler.sleep(limit) : undefined;
      if (id === undefined) return count;
      this.happenings.push({ fires: id });
      await this.engine.fire(id);
      if (!this.isWatch[id - 1]) this.happenings.push({ over: id });
    }
  }

  /** Throws if anything went wrong, since the count would then be of something else. */
  async end(): Promise<void> {
    await this.engine.close();
    const [fault] = [...this.uncaught, ...this.hardware.recorder.violations];
    if (fault) throw new ShelfinkError(`the run that was to be counted failed: ${fault}`);
  }

  private observe(machine: Machine): Machine {
    return new Proxy(machine, {
      get: (target, name: string): unknown => {
        const member = Reflect.get(target, name);
        if (typeof member !== "function") return member;
        return (...values: unknown[]): unknown => {
          // The model takes many looks at a pin in one wake for a hang, and does not hear of each wake here.
          target.wake();
          const result = member.apply(target, values);
          if (name in this.answers) this.answers[name as Question].push(result);
          if (name === "startTimer" || name === "startWatch") this.isWatch.push(name === "startWatch");
          if (name === "cancel") this.happenings.push({ over: values[0] as number });
          return result;
        };
      },
    });
  }
}
