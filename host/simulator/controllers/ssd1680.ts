import { BLACK_PIXEL, drawPicture, RED_PIXEL, WHITE_PIXEL, type Picture } from "../../picture/picture.js";
import { hex } from "../board/recorder.js";
import { Controller, type Command } from "./controller.js";
import { Ram } from "./ram.js";
import { AddressCounter, nineBits, RAM_COLUMNS, RAM_ROWS } from "./ssd1680-ram.js";

// Written from the command table of the panel datasheets. The times of power steps and refreshes are those that
// public drivers measured on like panels; the others are guesses.
const SOFTWARE_RESET_MS = 10;
const SHORT_WORK_MS = 5;
const POWER_ON_MS = 95;
const POWER_OFF_MS = 140;
const REFRESH_MS = 3700;
const PARTIAL_REFRESH_MS = 660;
const RED_REFRESH_MS = 14600;
/** The glass is taken to start at this source, as on like panels. */
const FIRST_SOURCE = 8;

// What the OTP holds is made up.
const OTP_VCOM = 0x50;
const OTP_WAVEFORM_VERSION = [0x01, 0x02, 0x03, 0x04];
const OTP_USER_ID = [...Buffer.from("simulated!")];

const SEQUENCES = [0x80, 0x01, 0xc0, 0x03, 0x91, 0x99, 0xb1, 0xb9, 0xc7, 0xcf, 0xf7, 0xff];
const STAGE = {
  clockOn: 0x80,
  analogOn: 0x40,
  loadTemperature: 0x20,
  loadWaveform: 0x10,
  mode2: 0x08,
  display: 0x04,
  analogOff: 0x02,
  clockOff: 0x01,
};
const PATTERN_STEPS = [8, 16, 32, 64, 128, 256, 296];
const BORDERS: Record<number, string> = { 0x04: "black", 0x05: "white", 0x06: "red", 0x80: "kept", 0xc0: "floating" };

/** Power-on values differ between panels, so a driver may not rely on them. */
const SET_BEFORE_RAM_ACCESS = [0x01, 0x21, 0x11, 0x44, 0x45, 0x4e, 0x4f];
const SET_BEFORE_DISPLAY = [0x01, 0x21, 0x3c];
/** A waveform from the OTP replaces these. */
const VOLTAGES = [0x03, 0x04, 0x2c];

const isWithin = (byte: number, first: number, last: number): boolean => byte >= first && byte <= last;
const isSourceHigh = (byte: number): boolean => isWithin(byte, 0x8e, 0xce) || isWithin(byte, 0x23, 0x4b);
const isBoosterPhase = (byte: number): boolean => byte >= 0x80 && (byte & 0x0f) >= 4;

/** A strict model of the SSD1680. */
export class Ssd1680 extends Controller {
  private blackRam = new Ram("24", RAM_COLUMNS * RAM_ROWS);
  private redRam = new Ram("26", RAM_COLUMNS * RAM_ROWS);
  private clockIsOn = false;
  private analogIsOn = false;
  private statusFlags = 0;
  private waveform: { celsius: number; isMode2: boolean } | undefined;

  protected readonly commands: Record<number, Command> = {
    0x01: this.register(0x01, 3),
    0x03: this.register(0x03, 1, (byte) => byte === 0 || isWithin(byte, 0x03, 0x17)),
    0x04: this.register(0x04, 3, isSourceHigh, isSourceHigh, (byte) => isWithin(byte, 0x0a, 0x3a) && byte % 2 === 0),
    0x08: { burnsOtp: true },
    0x09: this.register(0x09, 4),
    0x0a: { answer: () => this.registers.get(0x09) ?? [0, 0, 0, 0] },
    0x0c: this.register(0x0c, 4, isBoosterPhase, isBoosterPhase, isBoosterPhase, (byte) => byte < 0x40),
    0x10: { parameters: 1, run: ([mode]) => this.deepSleep(mode & 3) },
    0x11: this.register(0x11, 1),
    0x12: { parameters: 0, run: () => this.softwareReset() },
    0x14: { parameters: 1, run: () => this.detect(0x14, 0x20, this.seesNoHighVoltage) },
    0x15: { parameters: 1, run: ([level]) => this.detectSupply(level) },
    0x18: this.register(0x18, 1, (byte) => byte === 0x48 || byte === 0x80),
    0x1a: this.register(0x1a, 2),
    0x1b: { answer: () => this.temperatureBytes },
    0x1c: { parameters: 3, run: (bytes) => this.writeToLm75(bytes) },
    0x20: { parameters: 0, run: () => this.activate() },
    0x21: this.register(0x21, 2),
    0x22: this.register(0x22, 1),
    0x24: { stream: (bytes) => this.writeRam(this.blackRam, bytes) },
    0x26: { stream: (bytes) => this.writeRam(this.redRam, bytes) },
    0x27: { answer: () => this.readRam() },
    0x28: { parameters: 0, run: () => this.senseVcom() },
    0x29: this.register(0x29, 1),
    0x2a: { burnsOtp: true },
    0x2b: this.register(0x2b, 2),
    0x2c: this.register(0x2c, 1, (byte) => isWithin(byte, 0x08, 0x78) && byte % 4 === 0),
    0x2d: { answer: () => [this.displayOptions[0], this.vcom, ...this.displayOptions.slice(1)] },
    0x2e: { answer: () => this.registers.get(0x38) ?? OTP_USER_ID },
    0x2f: { answer: () => [this.statusFlags | (this.isWorking ? 0x04 : 0) | 0x01], whileBusy: true },
    0x30: { burnsOtp: true },
    0x36: { burnsOtp: true },
    0x37: this.register(0x37, 10),
    0x38: this.register(0x38, 10),
    0x39: { burnsOtp: true },
    0x3c: this.register(0x3c, 1),
    0x41: this.register(0x41, 1),
    0x44: this.register(0x44, 2),
    0x45: this.register(0x45, 4),
    0x46: { parameters: 1, run: ([pattern]) => this.fillRam(this.redRam, pattern) },
    0x47: { parameters: 1, run: ([pattern]) => this.fillRam(this.blackRam, pattern) },
    0x4e: this.register(0x4e, 1),
    0x4f: this.register(0x4f, 2),
    0x7f: { parameters: 0, run: () => {} },
  };

  protected get hasHighVoltages(): boolean {
    return this.analogIsOn;
  }

  get busyLevel(): number {
    return Number(this.isWorking || this.asleep);
  }

  protected resetState(): void {
    this.clockIsOn = this.analogIsOn = false;
    this.statusFlags = 0;
    this.waveform = undefined;
  }

  protected loseRam(): void {
    [this.blackRam, this.redRam].forEach((ram) => ram.lose());
  }

  private get temperatureBytes(): number[] {
    return this.registers.get(0x1a) ?? [0x7f, 0xf0];
  }

  private get hasMode2(): boolean {
    return !this.glass.hasRed && !this.world.quirks.lacksPartialWaveform;
  }

  private get displayOptions(): number[] {
    const modes = [0, this.hasMode2 ? 0xff : 0, 0, 0, this.world.quirks.pingPong ? 0x40 : 0];
    return this.registers.get(0x37) ?? [0, ...modes, ...OTP_WAVEFORM_VERSION];
  }

  private get vcom(): number {
    return this.read(0x2c)[0] ?? (this.waveform ? OTP_VCOM : 0);
  }

  private hasSet(action: string, codes: number[]): boolean {
    const breaches = codes.map((code): [boolean, string] => [!this.registers.has(code), `before ${hex(code)} was set`]);
    return this.permits(action, breaches);
  }

  private hasAnalogFor(code: number): boolean {
    return this.permits(`command ${hex(code)}`, [[!this.analogIsOn, "with the high voltages off"]]);
  }

  private softwareReset(): void {
    this.resetRegisters();
    this.startWork(SOFTWARE_RESET_MS);
  }

  private deepSleep(mode: number): void {
    this.permits("deep sleep", [
      [mode === 2, "in mode 02, which does not exist"],
      [mode !== 0 && this.analogIsOn, "with the high voltages on"],
    ]);
    this.asleep = mode % 2 === 1;
    if (mode === 3) this.loseRam();
    this.onBusyChange();
  }

  private detect(code: number, flag: number, hasFailed: boolean): void {
    if (!this.hasAnalogFor(code)) return;
    this.statusFlags = hasFailed ? this.statusFlags | flag : this.statusFlags & ~flag;
    this.startWork(SHORT_WORK_MS);
  }

  private detectSupply(level: number): void {
    const millivolts = { 3: 2200, 4: 2300, 5: 2400, 6: 2500, 7: 2600 }[level];
    if (!this.permits("command 15", [[!millivolts, `with ${hex(level)}, which the datasheet does not list`]])) return;
    this.detect(0x15, 0x10, this.world.supplyMillivolts < millivolts!);
  }

  private senseVcom(): void {
    if (!this.hasAnalogFor(0x28)) return;
    this.registers.set(0x2c, [OTP_VCOM]);
    this.startWork(1000 * (((this.read(0x29)[0] ?? 9) & 0x0f) + 1));
  }

  private writeToLm75([control, ...parameters]: number[]): void {
    if (!this.permits("command 1c", [[!this.clockIsOn, "with the clock off"]])) return;
    this.lm75.write([control & 0x3f, ...parameters].slice(0, [1, 2, 3, 0][control >> 6]));
    this.startWork(SHORT_WORK_MS);
  }

  private loadTemperature(): void {
    if (this.world.quirks.lacksSensor) return;
    const sixteenths = Math.max(-2048, Math.min(2047, Math.floor(this.world.celsius.panel * 16)));
    let word = sixteenths << 4;
    if (this.read(0x18)[0] === 0x48) {
      const [high, low] = this.readSensorLines();
      word = (high << 8) | low;
    }
    this.registers.set(0x1a, [(word >> 8) & 0xff, word & 0xf0]);
  }

  private loadWaveform(isMode2: boolean): void {
    const celsius = Buffer.from(this.temperatureBytes).readInt16BE() / 256;
    this.waveform = { celsius, isMode2 };
    VOLTAGES.forEach((code) => this.registers.delete(code));
  }

  private openWindow(action: string): AddressCounter | undefined {
    if (!this.hasSet(action, SET_BEFORE_RAM_ACCESS)) return undefined;
    const counter = new AddressCounter(this.registers);
    return this.permits(action, counter.breaches) ? counter : undefined;
  }

  private writeRam(ram: Ram, bytes: number[]): void {
    const counter = this.openWindow("RAM write");
    if (!counter) return;
    this.permits(`RAM write of ${bytes.length} bytes`, [
      [bytes.length % counter.lineBytes !== 0, `is not whole rows of ${counter.lineBytes} bytes`],
      [bytes.length > counter.bytesLeft, "runs past its window"],
    ]);
    for (const byte of bytes) ram.write(counter.next(), byte);
  }

  private *readRam(): Iterable<number> {
    const counter = this.openWindow("RAM read");
    const ram = this.read(0x41)[0] & 1 ? this.redRam : this.blackRam;
    // A dummy comes first.
    yield 0x5a;
    while (counter) yield ram.byte(counter.next());
  }

  private fillRam(ram: Ram, pattern: number): void {
    const [height, width] = [PATTERN_STEPS[(pattern >> 4) & 7], PATTERN_STEPS.slice(0, 6)[pattern & 7]];
    if (!this.permits(`pattern ${hex(pattern)}`, [[!height || !width, "is not in the datasheet"]])) return;
    for (let address = 0; address < RAM_COLUMNS * RAM_ROWS; address++) {
      const square = Math.floor(address / RAM_COLUMNS / height) + Math.floor(((address % RAM_COLUMNS) * 8) / width);
      ram.write(address, (square + (pattern >> 7)) % 2 ? 0xff : 0);
    }
    this.startWork(SHORT_WORK_MS);
  }

  private activate(): void {
    if (!this.hasSet("activation", [0x22])) return;
    const [sequence] = this.read(0x22);
    const has = (stage: number): boolean => (sequence & stage) !== 0;
    if (!this.permits(`sequence ${hex(sequence)}`, [[!SEQUENCES.includes(sequence), "is not in the datasheet"]]))
      return;
    if (has(STAGE.loadTemperature) && !this.hasSet("reading the temperature", [0x18])) return;
    if (has(STAGE.loadTemperature)) this.loadTemperature();
    if (has(STAGE.loadWaveform)) this.loadWaveform(has(STAGE.mode2));
    this.clockIsOn = (this.clockIsOn || has(STAGE.clockOn)) && !has(STAGE.clockOff);
    this.analogIsOn = (this.analogIsOn || has(STAGE.analogOn)) && !has(STAGE.analogOff);
    if (has(STAGE.display)) this.display(has(STAGE.mode2));
    else this.startWork(has(STAGE.analogOn) ? POWER_ON_MS : has(STAGE.analogOff) ? POWER_OFF_MS : SHORT_WORK_MS);
  }

  private display(isMode2: boolean): void {
    if (!this.permits("refresh", [[!this.waveform, "without a waveform"]])) return;
    if (!this.hasSet("refresh", SET_BEFORE_DISPLAY)) return;
    const { celsius } = this.waveform!;
    const [lastGateLow, lastGateHigh, scanOrder] = this.read(0x01);
    const driven = nineBits(lastGateLow, lastGateHigh) + 1;
    const isValid = this.permits("refresh", [
      this.waveformBreach(celsius),
      [isMode2 !== this.waveform!.isMode2, "with the waveform of the other display mode"],
      [isMode2 && !this.hasMode2, "in display mode 2, for which the panel has no waveform"],
      [driven !== this.glass.gates, `drives ${driven} gates and the panel has ${this.glass.gates}`],
      [scanOrder !== 0, "in another gate order, which the model lacks"],
    ]);
    if (!isValid) return;
    const milliseconds = isMode2 ? PARTIAL_REFRESH_MS : this.glass.hasRed ? RED_REFRESH_MS : REFRESH_MS;
    this.startRefresh(milliseconds, this.pictureFromRam(isMode2), {
      kind: isMode2 ? "partial" : "full",
      celsius,
      border: BORDERS[this.read(0x3c)[0]] ?? "other",
      overrides: this.listRegisters([0x0c, ...VOLTAGES]),
    });
    if (isMode2 && this.displayOptions[5] & 0x40) [this.blackRam, this.redRam] = [this.redRam, this.blackRam];
  }

  /** Mode 2 drives only the pixels in which the two RAMs differ. */
  private pictureFromRam(isMode2: boolean): Picture {
    const { sources, gates, hasRed } = this.glass;
    const { sourceOffset = 0, mirrored, inverted, redInverted } = this.world.quirks;
    const [ramOptions, sourceMode] = this.read(0x21);
    const firstBit = FIRST_SOURCE + sourceOffset - (sourceMode & 0x80 ? 8 : 0);
    let showsNoise = false;
    let isStale = false;
    const bitOf = (ram: Ram, option: number, x: number, y: number): number => {
      if (option === 4) return 0;
      const index = ((mirrored ? gates - 1 - y : y) + (firstBit + x < 0 ? 1 : 0)) * RAM_COLUMNS * 8 + firstBit + x;
      showsNoise ||= !ram.isWritten(index);
      return ram.bit(index) ^ (option >> 3);
    };
    const pixelOf = (bit: number): number => (bit === Number(!inverted) ? WHITE_PIXEL : BLACK_PIXEL);
    const picture = drawPicture(sources, gates, (x, y) => {
      const first = bitOf(this.blackRam, ramOptions & 0x0f, x, y);
      const second = bitOf(this.redRam, ramOptions >> 4, x, y);
      if (!isMode2) return hasRed && second === Number(!redInverted) ? RED_PIXEL : pixelOf(first);
      const onGlass = this.picture.pixels[y * sources + x];
      isStale ||= pixelOf(second) !== onGlass;
      return first === second ? onGlass : pixelOf(first);
    });
    this.permits("refresh", [
      [showsNoise, "shows RAM that was never written"],
      [isStale, "in mode 2, while RAM 26 does not hold what is on the glass"],
    ]);
    return picture;
  }
}
