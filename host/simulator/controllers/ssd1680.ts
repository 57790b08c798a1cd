import { BLACK_PIXEL, drawPicture, RED_PIXEL, WHITE_PIXEL, type Picture } from "../../picture/picture.js";
import { hex } from "../recorder.js";
import { Controller, type Command } from "./controller.js";
import { Ram } from "./ram.js";

// Written from the command table of the panel datasheets. Times are those that public drivers measured on like panels.
const RAM_COLUMNS = 22;
const RAM_ROWS = 296;
const SOFTWARE_RESET_MS = 10;
const POWER_STEP_MS = 140;
const REFRESH_MS = 3700;
const RED_REFRESH_MS = 14600;
/** The glass is taken to start at this source, as on like panels. */
const FIRST_SOURCE = 8;

const SEQUENCES = [0x80, 0x01, 0xc0, 0x03, 0x91, 0x99, 0xb1, 0xb9, 0xc7, 0xcf, 0xf7, 0xff];
const STAGE = {
  analogOn: 0x40,
  loadTemperature: 0x20,
  loadWaveform: 0x10,
  mode2: 0x08,
  display: 0x04,
  analogOff: 0x02,
};

/** Power-on values differ between panels, so a driver may not rely on them. */
const SET_BEFORE_RAM_WRITE = [0x11, 0x44, 0x45, 0x4e, 0x4f];
const SET_BEFORE_DISPLAY = [0x01, 0x21, 0x3c];

function nineBits(low: number, high: number): number {
  return low + (high & 1) * 256;
}

/** A strict model of the SSD1680, as far as full refreshes go. */
export class Ssd1680 extends Controller {
  private readonly blackRam = new Ram("24", RAM_COLUMNS * RAM_ROWS);
  private readonly redRam = new Ram("26", RAM_COLUMNS * RAM_ROWS);
  private registers = new Map<number, number[]>();
  private analogIsOn = false;
  private hasWaveform = false;

  protected readonly commands: Record<number, Command> = {
    0x01: this.register(0x01, 3),
    0x10: { parameters: 1, run: ([mode]) => this.deepSleep(mode & 3) },
    0x11: this.register(0x11, 1),
    0x12: { parameters: 0, run: () => this.softwareReset() },
    0x18: this.register(0x18, 1),
    0x20: { parameters: 0, run: () => this.activate() },
    0x21: this.register(0x21, 2),
    0x22: this.register(0x22, 1),
    0x24: { stream: (bytes) => this.writeRam(this.blackRam, bytes) },
    0x26: { stream: (bytes) => this.writeRam(this.redRam, bytes) },
    0x3c: this.register(0x3c, 1),
    0x44: this.register(0x44, 2),
    0x45: this.register(0x45, 4),
    0x4e: this.register(0x4e, 1),
    0x4f: this.register(0x4f, 2),
  };

  get busyLevel(): number {
    return Number(this.isWorking || this.asleep);
  }

  protected resetRegisters(): void {
    this.registers.clear();
    this.analogIsOn = this.hasWaveform = false;
  }

  private register(code: number, parameters: number): Command {
    return { parameters, run: (bytes) => this.registers.set(code, bytes) };
  }

  private read(code: number): number[] {
    return this.registers.get(code) ?? [];
  }

  private hasSet(action: string, codes: number[]): boolean {
    const breaches = codes.map((code): [boolean, string] => [!this.registers.has(code), `before ${hex(code)} was set`]);
    return this.permits(action, breaches);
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
    if (mode === 3) [this.blackRam, this.redRam].forEach((ram) => ram.lose());
    this.onBusyChange();
  }

  private writeRam(ram: Ram, bytes: number[]): void {
    if (!this.hasSet("RAM write", SET_BEFORE_RAM_WRITE)) return;
    const [left, right] = this.read(0x44);
    const [topLow, topHigh, bottomLow, bottomHigh] = this.read(0x45);
    const [top, bottom] = [nineBits(topLow, topHigh), nineBits(bottomLow, bottomHigh)];
    let [x] = this.read(0x4e);
    let y = nineBits(this.read(0x4f)[0], this.read(0x4f)[1]);
    const rowBytes = right - left + 1;
    const isAddressable = this.permits("RAM write", [
      [this.read(0x11)[0] !== 3, "in an entry mode other than 03, which the model lacks"],
      [right >= RAM_COLUMNS || bottom >= RAM_ROWS, "to a window outside the RAM"],
      [x < left || x > right || y < top || y > bottom, "that starts outside its window"],
    ]);
    if (!isAddressable) return;
    this.permits(`RAM write of ${bytes.length} bytes`, [
      [bytes.length % rowBytes !== 0, `is not whole rows of ${rowBytes} bytes`],
      [bytes.length > rowBytes * (bottom - y + 1), "runs past its window"],
    ]);
    for (const byte of bytes) {
      ram.write(y * RAM_COLUMNS + x, byte);
      x = x < right ? x + 1 : left;
      if (x === left) y = y < bottom ? y + 1 : top;
    }
    this.registers.set(0x4e, [x]).set(0x4f, [y & 0xff, y >> 8]);
  }

  private activate(): void {
    if (!this.hasSet("activation", [0x22])) return;
    const [sequence] = this.read(0x22);
    const has = (stage: number): boolean => (sequence & stage) !== 0;
    const isValid = this.permits(`sequence ${hex(sequence)}`, [
      [!SEQUENCES.includes(sequence), "is not in the datasheet"],
      [has(STAGE.mode2), "uses display mode 2, which the model lacks"],
      [has(STAGE.loadTemperature) && this.read(0x18)[0] !== 0x80, "reads an external sensor, and none is fitted"],
      [has(STAGE.loadWaveform) && !has(STAGE.loadTemperature), "chooses a waveform without a temperature"],
      [has(STAGE.display) && !has(STAGE.loadWaveform) && !this.hasWaveform, "displays without a waveform"],
    ]);
    if (!isValid) return;
    this.hasWaveform ||= has(STAGE.loadWaveform);
    this.analogIsOn = (this.analogIsOn || has(STAGE.analogOn)) && !has(STAGE.analogOff);
    if (!has(STAGE.display)) return this.startWork(POWER_STEP_MS);
    this.startWork(this.glass.hasRed ? RED_REFRESH_MS : REFRESH_MS, this.pictureFromRam());
  }

  private pictureFromRam(): Picture | undefined {
    if (!this.hasSet("refresh", SET_BEFORE_DISPLAY)) return undefined;
    const { sources, gates, hasRed } = this.glass;
    const [lastGateLow, lastGateHigh, scanOrder] = this.read(0x01);
    const [ramOptions, sourceMode] = this.read(0x21);
    const firstBit = sourceMode & 0x80 ? FIRST_SOURCE - 8 : FIRST_SOURCE;
    let showsNoise = false;
    const bitOf = (ram: Ram, option: number, index: number): number => {
      if (option === 4) return 0;
      showsNoise ||= !ram.isWritten(index);
      return ram.bit(index) ^ (option >> 3);
    };
    const picture = drawPicture(sources, gates, (x, y) => {
      const index = y * RAM_COLUMNS * 8 + firstBit + x;
      const isWhite = bitOf(this.blackRam, ramOptions & 0x0f, index);
      if (bitOf(this.redRam, ramOptions >> 4, index) && hasRed) return RED_PIXEL;
      return isWhite ? WHITE_PIXEL : BLACK_PIXEL;
    });
    const driven = nineBits(lastGateLow, lastGateHigh) + 1;
    this.permits("refresh", [[showsNoise, "shows RAM that was never written"]]);
    const isValid = this.permits("refresh", [
      [driven !== gates, `drives ${driven} gates and the panel has ${gates}`],
      [scanOrder !== 0, "in another gate order, which the model lacks"],
    ]);
    return isValid ? picture : undefined;
  }
}
