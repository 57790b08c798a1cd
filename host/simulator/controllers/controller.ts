import { drawPicture, type Picture } from "../../picture/picture.js";
import type { Clock } from "../clock.js";
import { hex, type CommandEntry, type Recorder } from "../recorder.js";
import { noise } from "./ram.js";

/** All that a model knows of its panel. */
export interface Glass {
  sources: number;
  gates: number;
  hasRed: boolean;
}

/** A command with a fixed number of parameters, or one that takes data until the next command. */
export type Command = { parameters: number; run(bytes: number[]): void } | { stream(bytes: number[]): void };

/** The shortest reset pulse that a driver proven on hardware uses. The panel datasheets give none. */
const SHORTEST_RESET_MS = 1;
const RESET_BUSY_MS = 2;

/** What both controllers share: reset, deep sleep, BUSY, the framing of commands, and the glass. */
export abstract class Controller {
  /** In the controller's own rows. It starts with whatever an earlier use left there. */
  picture: Picture;
  refreshes = 0;
  asleep = false;
  onBusyChange: () => void = () => {};

  protected abstract readonly commands: Record<number, Command>;
  private resetSince: number | undefined;
  private work: { isRefresh: boolean; cancel: () => void } | undefined;
  private current: { code: number; command?: Command; bytes: number[] } | undefined;
  private entry: CommandEntry | undefined;

  constructor(
    protected readonly glass: Glass,
    private readonly clock: Clock,
    protected readonly recorder: Recorder,
  ) {
    this.picture = this.speckle();
  }

  abstract get busyLevel(): number;
  protected abstract resetRegisters(): void;

  protected get isWorking(): boolean {
    return this.work !== undefined || this.resetSince !== undefined;
  }

  setResetLine(level: number): void {
    if (level === 0 && this.resetSince === undefined) {
      this.endCommand();
      this.recorder.reset();
      if (this.work?.isRefresh) {
        this.recorder.violation("reset during a refresh");
        this.picture = this.speckle();
      }
      this.work?.cancel();
      this.work = undefined;
      this.resetSince = this.clock.now;
      this.onBusyChange();
    } else if (level === 1 && this.resetSince !== undefined) {
      const isLongEnough = this.clock.now - this.resetSince >= SHORTEST_RESET_MS;
      this.resetSince = undefined;
      if (isLongEnough) {
        this.asleep = false;
        this.resetRegisters();
      } else {
        this.recorder.violation(`reset pulse shorter than ${SHORTEST_RESET_MS} ms`);
      }
      this.startWork(RESET_BUSY_MS);
    }
  }

  receiveCommand(code: number): void {
    this.endCommand();
    this.entry = this.recorder.command(code);
    const refusal = this.refusal(code);
    if (refusal) this.recorder.violation(`command ${hex(code)} ${refusal}`);
    this.current = { code, command: refusal ? undefined : this.commands[code], bytes: [] };
    this.runIfComplete();
  }

  receiveData(bytes: Uint8Array): void {
    if (!this.current || !this.entry) return this.recorder.violation("data with no command");
    this.entry.data += Buffer.from(bytes).toString("hex");
    for (const byte of bytes) {
      this.current.bytes.push(byte);
      this.runIfComplete();
    }
  }

  /** Checks the state that a label leaves its panel in for hours. */
  checkAtRest(): void {
    this.endCommand();
    if (!this.asleep) this.recorder.violation("the controller was left out of deep sleep");
  }

  protected startWork(milliseconds: number, shown?: Picture): void {
    const cancel = this.clock.after(milliseconds, () => {
      this.work = undefined;
      if (shown) {
        this.picture = shown;
        this.refreshes++;
      }
      this.onBusyChange();
    });
    this.work = { isRefresh: shown !== undefined, cancel };
    this.onBusyChange();
  }

  /** Records each breach whose condition holds, and tells whether there was none. */
  protected permits(action: string, breaches: [isBreached: boolean, reason: string][]): boolean {
    const reasons = breaches.filter(([isBreached]) => isBreached).map(([, reason]) => reason);
    for (const reason of reasons) this.recorder.violation(`${action} ${reason}`);
    return reasons.length === 0;
  }

  private refusal(code: number): string | undefined {
    if (this.resetSince !== undefined) return "while RST is low";
    if (this.asleep) return "in deep sleep, which only a hardware reset ends";
    if (this.work) return "while BUSY";
    return code in this.commands ? undefined : "is not one that the model knows";
  }

  private runIfComplete(): void {
    const { command, bytes } = this.current!;
    if (command && "run" in command && bytes.length === command.parameters) command.run(bytes);
  }

  private endCommand(): void {
    const { code = 0, command, bytes = [] } = this.current ?? {};
    this.current = undefined;
    if (!command) return;
    if ("stream" in command) command.stream(bytes);
    else if (bytes.length !== command.parameters) {
      this.recorder.violation(`command ${hex(code)} takes ${command.parameters} data bytes and got ${bytes.length}`);
    }
  }

  private speckle(): Picture {
    const { sources, gates } = this.glass;
    const bytes = noise(sources * gates, "glass");
    return drawPicture(sources, gates, (x, y) => bytes[y * sources + x] & 1);
  }
}
