import { drawPicture, type Picture } from "../../picture/picture.js";
import type { Clock } from "../board/clock.js";
import type { Lm75 } from "../board/lm75.js";
import { hex, type CommandEntry, type Recorder } from "../board/recorder.js";
import type { World } from "../world.js";
import { noise } from "./ram.js";

/** All that a model knows of its panel. */
export interface Glass {
  sources: number;
  gates: number;
  hasRed: boolean;
  /** The range for which its OTP has waveforms. */
  minCelsius: number;
  maxCelsius: number;
}

export type Command =
  | { parameters: number; run(bytes: number[]): void }
  /** Takes data until the next command. */
  | { stream(bytes: number[]): void }
  | { answer(): Iterable<number>; whileBusy?: boolean }
  | { burnsOtp: true };

/** How a refresh was driven. */
export interface Refresh {
  kind: "full" | "partial";
  /** The temperature that picked the waveform. */
  celsius: number;
  border: string;
  /** The booster and voltage registers that the MCU had set, in hex, by command. */
  overrides: Record<string, string>;
}

/** The shortest reset pulse that a driver proven on hardware uses. The panel datasheets give none. */
const SHORTEST_RESET_MS = 1;
const RESET_BUSY_MS = 2;

/** What both controllers share: power, reset, deep sleep, BUSY, the framing of commands, and the glass. */
export abstract class Controller {
  /** In the controller's own rows. It starts with whatever an earlier use left there. */
  picture: Picture;
  /** Those that reached the glass. */
  readonly refreshes: Refresh[] = [];
  asleep = false;
  isPowered = true;
  onBusyChange: () => void = () => {};

  protected abstract readonly commands: Record<number, Command>;
  /** What the MCU has written since the last reset. */
  protected readonly registers = new Map<number, number[]>();
  private resetSince: number | undefined;
  private poweredAt: number | undefined;
  private isStalled = false;
  /** The MCU did its part in a reset that a fault kept from working, so it cannot know to keep silent. */
  private hasMissedReset = false;
  private work: { isRefresh: boolean; cancel: () => void } | undefined;
  private current:
    { code: number; entry: CommandEntry; command?: Command; bytes: number[]; answer?: Iterator<number> } | undefined;

  constructor(
    protected readonly glass: Glass,
    protected readonly world: World,
    protected readonly lm75: Lm75,
    private readonly clock: Clock,
    protected readonly recorder: Recorder,
  ) {
    this.picture = this.speckle();
  }

  abstract get busyLevel(): number;
  protected abstract get hasHighVoltages(): boolean;
  /** What a reset does beyond clearing `registers`. */
  protected abstract resetState(): void;
  protected abstract loseRam(): void;

  get isRefreshing(): boolean {
    return this.work?.isRefresh ?? false;
  }

  /** Whether its booster or its clock may be running. */
  get isActive(): boolean {
    return this.work !== undefined || this.hasHighVoltages;
  }

  get isHeldInReset(): boolean {
    return this.resetSince !== undefined;
  }

  /** What its check of the high voltages says. */
  protected get seesNoHighVoltage(): boolean {
    return this.world.faults.has("dead-booster") || this.world.quirks.falseAlarm === "high voltage";
  }

  protected get isWorking(): boolean {
    return this.work !== undefined || this.resetSince !== undefined || this.isStalled;
  }

  setPower(isPowered: boolean): void {
    if (isPowered === this.isPowered) return;
    this.isPowered = isPowered;
    this.poweredAt = this.clock.now;
    this.interrupt("power cut");
    this.resetSince = undefined;
    this.isStalled = false;
    this.restart();
    this.loseRam();
    this.onBusyChange();
  }

  missReset(): void {
    this.hasMissedReset = true;
  }

  setResetLine(level: number): void {
    if (!this.isPowered) return;
    if (level === 0 && this.resetSince === undefined) {
      this.interrupt("reset");
      this.recorder.reset();
      this.resetSince = this.clock.now;
      this.onBusyChange();
    } else if (level === 1 && this.resetSince !== undefined) {
      const pulseMs = this.clock.now - this.resetSince;
      // Power that comes on while RST is low makes a reset of its own.
      const isValid = this.clock.now >= this.resetSince + SHORTEST_RESET_MS || this.resetSince === this.poweredAt;
      this.resetSince = undefined;
      this.isStalled = this.hasMissedReset = pulseMs > (this.world.quirks.longestResetMs ?? Infinity);
      if (isValid) this.restart();
      else this.recorder.violation(`reset pulse shorter than ${SHORTEST_RESET_MS} ms`);
      this.startWork(RESET_BUSY_MS);
    }
  }

  receiveCommand(code: number): void {
    this.endCommand();
    const entry = this.recorder.command(code);
    const refusal = this.refusal(code);
    const isExcused = this.hasMissedReset && (this.asleep || this.isStalled);
    if (refusal && !isExcused) this.recorder.violation(`command ${hex(code)} ${refusal}`);
    const command = refusal ? undefined : this.commands[code];
    this.current = { code, entry, command, bytes: [] };
    if (command && "answer" in command) this.current.answer = command.answer()[Symbol.iterator]();
    this.runIfComplete();
  }

  /** `wasDriven` is false where the MCU meant to read, and the byte is only its pull-up. */
  receiveData(byte: number, wasDriven: boolean): void {
    if (!this.current) return this.recorder.violation("data with no command");
    if (!wasDriven && !this.current.command) return;
    if (this.recorder.keepsTrace) this.current.entry.data += hex(byte);
    this.current.bytes.push(byte);
    this.runIfComplete();
  }

  /** The next byte to drive onto SDA, if the last command was one that reads. */
  nextAnswer(): number | undefined {
    if (!this.current?.answer) return undefined;
    const { code, command, entry, answer } = this.current;
    const { value = 0, done } = answer.next();
    this.permits(`the answer to ${hex(code)}`, [
      [done === true, "was read past its end"],
      [this.work !== undefined && !(command && "whileBusy" in command), "was read while BUSY"],
    ]);
    const byte = this.world.quirks.garbledReads ?? value;
    entry.read = (entry.read ?? "") + hex(byte);
    return byte;
  }

  /** Checks the state that a label leaves its panel in for hours. */
  checkAtRest(): void {
    this.endCommand();
    if (this.isPowered && !this.asleep && !this.isStalled && !this.isHeldInReset) {
      this.recorder.violation("the controller was left out of deep sleep");
    }
  }

  protected startWork(milliseconds: number): void {
    this.beginWork(milliseconds, false, () => {});
  }

  /** Without the high voltages a refresh takes its time and changes nothing. */
  protected startRefresh(milliseconds: number, picture: Picture, refresh: Refresh): void {
    this.beginWork(milliseconds, true, () => {
      if (this.world.faults.has("dead-booster")) return;
      this.picture = picture;
      this.refreshes.push(refresh);
    });
  }

  protected waveformBreach(celsius: number): [boolean, string] {
    const hasWaveform = celsius >= this.glass.minCelsius && celsius <= this.glass.maxCelsius;
    return [!hasWaveform, `at ${celsius} °C, for which the panel has no waveform`];
  }

  /** The LM75's two bytes, or what the idle lines give without one. */
  protected readSensorLines(): number[] {
    const idle = this.world.quirks.sensorLinesGrounded ? 0 : 0xff;
    return this.lm75.isFitted ? this.lm75.read() : [idle, idle];
  }

  /** A command that only stores its parameters. Each check tells whether its byte is one that the datasheet lists. */
  protected register(code: number, parameters: number, ...checks: ((byte: number) => boolean)[]): Command {
    const run = (bytes: number[]): void => {
      const breaches = checks.map((holds, index): [boolean, string] => [
        !holds(bytes[index]),
        `with ${hex(bytes[index])}, which the datasheet does not list`,
      ]);
      if (this.permits(`command ${hex(code)}`, breaches)) this.registers.set(code, bytes);
    };
    return { parameters, run };
  }

  protected read(code: number): number[] {
    return this.registers.get(code) ?? [];
  }

  protected listRegisters(codes: number[]): Record<string, string> {
    const written = codes.filter((code) => this.registers.has(code));
    return Object.fromEntries(written.map((code) => [hex(code), this.read(code).map(hex).join("")]));
  }

  /** Records each breach whose condition holds, and tells whether there was none. */
  protected permits(action: string, breaches: [isBreached: boolean, reason: string][]): boolean {
    const reasons = breaches.filter(([isBreached]) => isBreached).map(([, reason]) => reason);
    for (const reason of reasons) this.recorder.violation(`${action} ${reason}`);
    return reasons.length === 0;
  }

  protected resetRegisters(): void {
    this.registers.clear();
    this.resetState();
  }

  private restart(): void {
    this.asleep = false;
    this.resetRegisters();
  }

  private interrupt(cause: string): void {
    this.endCommand();
    if (this.work?.isRefresh) {
      this.recorder.violation(`${cause} during a refresh`);
      this.picture = this.speckle();
    }
    this.work?.cancel();
    this.work = undefined;
  }

  private beginWork(milliseconds: number, isRefresh: boolean, finish: () => void): void {
    const cancel = this.clock.after(milliseconds, () => {
      this.work = undefined;
      finish();
      this.onBusyChange();
    });
    this.work = { isRefresh, cancel };
    this.onBusyChange();
  }

  private refusal(code: number): string | undefined {
    const command = this.commands[code];
    if (command && "burnsOtp" in command) return "burns OTP";
    if (this.resetSince !== undefined || this.isStalled) return "while RST is low";
    if (this.asleep) return "in deep sleep, which only a hardware reset ends";
    if (this.work && !(command && "whileBusy" in command)) return "while BUSY";
    return command ? undefined : "is not one that the model knows";
  }

  private runIfComplete(): void {
    const { command, bytes } = this.current!;
    if (command && "run" in command && bytes.length === command.parameters) command.run(bytes);
  }

  private endCommand(): void {
    const { code = 0, command, bytes = [] } = this.current ?? {};
    this.current = undefined;
    if (command && "stream" in command) command.stream(bytes);
    else if (command && "run" in command && bytes.length !== command.parameters) {
      this.recorder.violation(`command ${hex(code)} takes ${command.parameters} data bytes and got ${bytes.length}`);
    }
  }

  private speckle(): Picture {
    const { sources, gates } = this.glass;
    const bytes = noise(sources * gates, "glass");
    return drawPicture(sources, gates, (x, y) => bytes[y * sources + x] & 1);
  }
}
