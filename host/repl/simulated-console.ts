import { randomUUID } from "node:crypto";
import type { Image } from "../build/image.js";
import { currentSeconds, utcOffsetMinutes } from "../catalog/time-zone.js";
import { fromUtf8Bytes } from "../natives/strings.js";
import type { Picture } from "../picture/picture.js";
import { IS_BUSY, RUNS_LABEL } from "../serial/label-calls.js";
import { isMistake } from "../serial/mistakes.js";
import type { Boot, Engine } from "../simulator/engines/engine.js";
import { bootNode } from "../simulator/engines/node.js";
import { SimulatedLabel } from "../simulator/simulated-label.js";
import { UNGAUGED } from "../simulator/stack/stack-check.js";
import { runTyped } from "./run-typed.js";
import { toEvaluable } from "./typed-code.js";

/** Of virtual time between two looks at the glass. */
const STEP_MS = 250;
/** By then the firmware has taken a job to hang. */
const MOST_BUSY_MS = 600_000;
/** How Node names a place in what was typed, and one in the image. */
const TYPED_PLACE = /\bREPL:\d+:\d+/;
const IMAGE_NAME = "evalmachine.<anonymous>";

export interface ConsoleListener {
  print(text: string): void;
  /** Called after each refresh. */
  onGlass(glass: Picture): void;
  /** Something that would harm a real panel or board. */
  onProblem(message: string): void;
}

/** The message, and for a fault of the firmware its trace. */
function describeThrown(headline: string, stack: string): string {
  const all = stack.split("\n").filter((line) => TYPED_PLACE.test(line) || line.includes(IMAGE_NAME));
  const places = all.slice(0, 1 + all.findLastIndex((line) => TYPED_PLACE.test(line)));
  const typedPlaces = places.map((place) => TYPED_PLACE.test(place));
  const trace = isMistake({ headline, typedPlaces }) ? [] : places;
  return [`Uncaught ${headline}`, ...trace.map((place) => place.replace(IMAGE_NAME, "image"))].join("\n");
}

/** The console of a label on the Node engine. Make one call at a time. */
export class SimulatedConsole {
  private label!: SimulatedLabel;
  /** They start the lines that are for this class, and not for the user. */
  private readonly marks = { thrown: randomUUID(), busy: randomUUID() };
  private isBusy = false;
  private refreshesTold = 0;

  private constructor(private readonly listener: ConsoleListener) {}

  /** Powers a label up, and gives it the time as `flash` does. */
  static async start(image: Image, listener: ConsoleListener): Promise<SimulatedConsole> {
    const started = new SimulatedConsole(listener);
    started.label = await SimulatedLabel.boot(image, (boot) => started.bootEngine(boot));
    await started.setClock();
    return started;
  }

  get glass(): Picture {
    return this.label.glass;
  }

  /** Runs what was typed. A refresh that it begins takes no real time. */
  async enter(typed: string): Promise<void> {
    let code: string;
    try {
      code = toEvaluable(typed);
    } catch (error) {
      return this.listener.print(`Uncaught ${error}`);
    }
    await this.type(`${UNGAUGED}(${runTyped})(${JSON.stringify(code)}, "${this.marks.thrown}")`);
    await this.passTime(0);
    for (let waited = 0; waited < MOST_BUSY_MS && (await this.askIfBusy()); waited += STEP_MS)
      await this.passTime(STEP_MS);
  }

  /** Lets virtual time pass, in which timers and schedules run. */
  async passTime(milliseconds: number): Promise<void> {
    const { label, listener } = this;
    // An ESP32 would close its console and sleep.
    if (label.image.board.chip === "esp32") await this.type(`${RUNS_LABEL}&&label.stayAwake()`);
    await label.wait(milliseconds);
    for (const violation of label.violations.splice(0)) listener.onProblem(`at ${violation}`);
    if (label.refreshes !== this.refreshesTold) listener.onGlass(label.glass);
    this.refreshesTold = label.refreshes;
  }

  close(): Promise<void> {
    return this.label.close();
  }

  private bootEngine(boot: Boot): Promise<Engine> {
    boot.hardware.recorder.keepsTrace = false;
    const print = (bytes: string): void => this.hear(fromUtf8Bytes(bytes));
    return bootNode({ ...boot, terminal: { print, uncaught: (message) => print(`Uncaught ${message}`) } });
  }

  private hear(line: string): void {
    const { thrown, busy } = this.marks;
    if (line.startsWith(busy)) this.isBusy = line.endsWith("true");
    else if (!line.startsWith(thrown)) this.listener.print(line);
    else this.listener.print(describeThrown(...(JSON.parse(line.slice(thrown.length)) as [string, string])));
  }

  private setClock(): Promise<void> {
    const now = currentSeconds();
    return this.label.type(`label.setTime(${now},${utcOffsetMinutes(undefined, now)})`);
  }

  /** An ESP32 that was put to sleep is reset, as by a serial adapter. */
  private async type(code: string): Promise<void> {
    if (this.label.isInDeepSleep) await this.label.cutPower().then(() => this.setClock());
    await this.label.type(code);
  }

  private async askIfBusy(): Promise<boolean> {
    this.isBusy = false;
    await this.type(`print("${this.marks.busy}"+${IS_BUSY})`);
    return this.isBusy;
  }
}
