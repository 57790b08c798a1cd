import { BLACK_PIXEL, drawPicture, RED_PIXEL, WHITE_PIXEL, type Picture } from "../../picture/picture.js";
import { hex } from "../board/recorder.js";
import { Controller, type Command } from "./controller.js";
import { Ram } from "./ram.js";

// Written from the panel datasheet. It omits command 0x50, which follows the IL91874 here. The times of power-on and
// refreshes are those that public drivers measured on like panels; the others are guesses.
const SHORT_WORK_MS = 5;
const POWER_ON_MS = 134;
const POWER_OFF_MS = 40;
const REFRESH_MS = 4100;
const RED_REFRESH_MS = 22100;

// What the OTP holds is made up.
const OTP_REVISION = [0x02, 0x01];
const OTP_VCOM = 0x26;

const POWER_ON_SETTING = 0x8f;
const SETTING = { fromRegisters: 0x20, blackAndWhite: 0x10, scanUp: 0x08, shiftRight: 0x04, booster: 0x02, run: 0x01 };
const PRESET_SIZES = [
  [600, 448],
  [640, 480],
  [600, 400],
  [640, 448],
];
const ONE_IS_WHITE = 0x10;
const ZERO_IS_RED = 0x20;
const BORDERS = ["floating", "black", "white", "floating"];
const RED_BORDERS = ["black", "white", "red", "floating"];
const ANY_BYTE = (): boolean => true;

interface Window {
  x: number;
  y: number;
  width: number;
  height: number;
}

function tenBits(high: number, low: number): number {
  return (high & 3) * 256 + low;
}

function windowOf(bytes: number[]): Window {
  const [x, y, width, height] = [0, 2, 4, 6].map((at) => tenBits(bytes[at], bytes[at + 1]));
  return { x, y, width, height };
}

/** A strict model of the EK79686. */
export class Ek79686 extends Controller {
  private readonly firstRam = new Ram("10", (this.glass.sources * this.glass.gates) / 8);
  private readonly secondRam = new Ram("13", (this.glass.sources * this.glass.gates) / 8);
  private power: "off" | "measuring" | "on" = "off";
  private hasI2cError = false;

  protected readonly commands: Record<number, Command> = {
    0x00: {
      parameters: 1,
      run: (bytes) => (bytes[0] & SETTING.run ? this.registers.set(0x00, bytes) : this.resetRegisters()),
    },
    0x01: this.register(
      0x01,
      5,
      ANY_BYTE,
      ANY_BYTE,
      (byte) => byte < 0x40,
      (byte) => byte < 0x40,
      (byte) => byte <= 0x56,
    ),
    0x02: { parameters: 0, run: () => this.switchPower("off", POWER_OFF_MS) },
    0x03: this.register(0x03, 1),
    0x04: { parameters: 0, run: () => this.switchPower("on", POWER_ON_MS) },
    0x05: { parameters: 0, run: () => this.switchPower("measuring", SHORT_WORK_MS) },
    0x06: this.register(0x06, 3),
    0x07: { parameters: 1, run: ([checkCode]) => this.deepSleep(checkCode) },
    0x10: { stream: (bytes) => this.writeRam(this.firstRam, this.wholeFrame, bytes) },
    0x12: { parameters: 0, run: () => this.refresh(undefined) },
    0x13: { stream: (bytes) => this.writeRam(this.secondRam, this.wholeFrame, bytes) },
    0x14: { stream: (bytes) => this.writeRam(this.firstRam, windowOf(bytes), bytes.slice(8)) },
    0x15: { stream: (bytes) => this.writeRam(this.secondRam, windowOf(bytes), bytes.slice(8)) },
    0x16: { parameters: 8, run: (bytes) => this.refresh(windowOf(bytes)) },
    0x30: this.register(0x30, 1),
    0x40: { answer: () => this.measure(0x40, () => this.senseTemperature()) },
    0x41: { parameters: 1, run: (bytes) => this.canMeasure(0x41) && this.registers.set(0x41, bytes) },
    0x42: { parameters: 3, run: (bytes) => this.measure(0x42, () => this.writeToLm75(bytes)) },
    0x43: { answer: () => this.measure(0x43, () => this.readLm75()) },
    0x50: this.register(0x50, 1),
    0x51: { answer: () => this.measure(0x51, () => [Number(this.world.supplyMillivolts >= this.supplyLevel)]) },
    0x60: this.register(0x60, 1),
    0x61: this.register(0x61, 4),
    0x62: this.register(0x62, 4, ANY_BYTE, (byte) => byte % 8 === 0),
    0x70: { answer: () => OTP_REVISION },
    0x71: { answer: () => [this.status], whileBusy: true },
    0x81: { answer: () => this.registers.get(0x82) ?? [OTP_VCOM] },
    0x82: this.register(0x82, 1, (byte) => byte <= 0x3a),
    0xa0: { burnsOtp: true },
    0xa1: { burnsOtp: true },
    0xe0: this.register(0xe0, 1),
    0xe5: this.register(0xe5, 1),
    0xe6: this.register(0xe6, 1),
    0xe7: { answer: () => [Number(!this.world.faults.has("cracked") && this.world.quirks.falseAlarm !== "break")] },
    0xe8: this.register(0xe8, 1),
    0xeb: { burnsOtp: true },
    0xed: { burnsOtp: true },
    0xef: { burnsOtp: true },
    0xf1: { burnsOtp: true },
    // Known only from public drivers, whose first write is always this pair.
    0xf8: { parameters: 2, run: (bytes) => bytes.map(hex).join("") === "60a5" && this.registers.set(0xf8, bytes) },
  };

  protected get hasHighVoltages(): boolean {
    return this.power !== "off";
  }

  get busyLevel(): number {
    return Number(!this.isWorking);
  }

  protected resetState(): void {
    this.power = "off";
    this.hasI2cError = false;
    // The datasheet does not promise that RAM outlives a reset.
    this.loseRam();
  }

  protected loseRam(): void {
    [this.firstRam, this.secondRam].forEach((ram) => ram.lose());
  }

  private get setting(): number {
    return this.read(0x00)[0] ?? POWER_ON_SETTING;
  }

  private get wholeFrame(): Window {
    const set = this.registers.get(0x61);
    const [width, height] = set
      ? [tenBits(set[0], set[1] & 0xf8), tenBits(set[2], set[3])]
      : PRESET_SIZES[this.setting >> 6];
    return { x: 0, y: 0, width, height };
  }

  private get supplyLevel(): number {
    return 2200 + 100 * ((this.read(0xe6)[0] ?? 3) & 3);
  }

  private get status(): number {
    const isOn = this.power === "on" && !this.seesNoHighVoltage;
    return (this.hasI2cError ? 0x20 : 0) | 0x10 | (isOn ? 0x04 : 0x02) | this.busyLevel;
  }

  private switchPower(power: typeof this.power, milliseconds: number): void {
    this.power = power;
    this.startWork(milliseconds);
  }

  private deepSleep(checkCode: number): void {
    this.permits("deep sleep", [[this.power !== "off", "before power off"]]);
    this.asleep = this.permits("deep sleep", [[checkCode !== 0xa5, "without its check code a5"]]);
  }

  private canMeasure(code: number): boolean {
    return this.permits(`command ${hex(code)}`, [[this.power === "off", "with the power off"]]);
  }

  private measure(code: number, take: () => number[]): number[] {
    if (!this.canMeasure(code)) return [0, 0];
    this.startWork(SHORT_WORK_MS);
    return take();
  }

  private senseTemperature(): number[] {
    const [options = 0] = this.read(0x41);
    if (options & 0x80) return this.readLm75();
    const offset = (options & 7) * (options & 8 ? -1 : 1);
    return [Math.max(-128, Math.min(127, Math.floor(this.world.celsius.panel) + offset)) & 0xff, 0];
  }

  private readLm75(): number[] {
    this.hasI2cError = !this.lm75.isFitted;
    return this.readSensorLines();
  }

  private writeToLm75([control, ...parameters]: number[]): number[] {
    // The sensor's address pins are taken to be tied low.
    this.hasI2cError = !this.lm75.isFitted || (control & 0x38) !== 0;
    if (!this.hasI2cError) this.lm75.write([control & 7, ...parameters].slice(0, control >> 6));
    return [];
  }

  private fits(action: string, { x, y, width, height }: Window): boolean {
    const frame = this.wholeFrame;
    return this.permits(action, [
      [x % 8 !== 0 || width % 8 !== 0, "with an X or a width that is not a multiple of 8"],
      [!(width > 0 && height > 0 && x + width <= frame.width && y + height <= frame.height), "outside the frame"],
    ]);
  }

  private writeRam(ram: Ram, window: Window, bytes: number[]): void {
    if (!this.fits("window", window)) return;
    const { x, y, width, height } = window;
    const expected = (width * height) / 8;
    this.permits(`frame of ${bytes.length} bytes`, [
      [bytes.length !== expected, `where ${width}×${height} takes ${expected}`],
    ]);
    const rowBytes = width / 8;
    bytes.forEach((byte, index) => {
      const row = y + Math.floor(index / rowBytes);
      ram.write((row * this.wholeFrame.width + x) / 8 + (index % rowBytes), byte);
    });
  }

  private refresh(window: Window | undefined): void {
    const { sources, gates, hasRed } = this.glass;
    const { width, height } = this.wholeFrame;
    const has = (bit: number): boolean => (this.setting & bit) !== 0;
    const isValid = this.permits("refresh", [
      [this.power !== "on" || !has(SETTING.booster), "with the power off"],
      [width !== sources || height !== gates, `at ${width}×${height} on a ${sources}×${gates} panel`],
      [
        has(SETTING.blackAndWhite) === hasRed,
        hasRed ? "without red on a panel that has it" : "in red mode on a black-and-white panel",
      ],
      [has(SETTING.fromRegisters), "with waveforms from registers that were never loaded"],
      [!this.registers.has(0x50), "before 50 was set, so the polarity is unknown"],
      [this.world.quirks.needsUnlock === true && !this.registers.has(0xf8), "on a panel that needs its vendor writes"],
    ]);
    if (!isValid || (window && !this.fits("refresh", window))) return;
    const [temperature] = this.read(0xe0)[0] & 2 ? (this.registers.get(0xe5) ?? [0]) : this.senseTemperature();
    const celsius = (temperature << 24) >> 24;
    if (!this.permits("refresh", [this.waveformBreach(celsius)])) return;
    this.startRefresh(hasRed ? RED_REFRESH_MS : REFRESH_MS, this.pictureFromRam(window), {
      kind: window ? "partial" : "full",
      celsius,
      border: (hasRed ? RED_BORDERS : BORDERS)[this.read(0x50)[0] >> 6],
      overrides: this.listRegisters([0x01, 0x06, 0x82]),
    });
  }

  private pictureFromRam(window: Window | undefined): Picture {
    const { sources, gates, hasRed } = this.glass;
    const { sourceOffset = 0, mirrored, inverted, redInverted } = this.world.quirks;
    const { x: left, y: top, width, height } = window ?? this.wholeFrame;
    const [polarity] = this.read(0x50);
    const white = Number(((polarity & ONE_IS_WHITE) !== 0) !== Boolean(inverted));
    const red = Number(((polarity & ZERO_IS_RED) === 0) !== Boolean(redInverted));
    const [startHigh = 0, startLow = 0] = this.read(0x62);
    const shift = sourceOffset - tenBits(startHigh, startLow);
    const [scansUp, shiftsRight] = [SETTING.scanUp, SETTING.shiftRight].map((bit) => (this.setting & bit) !== 0);
    let showsNoise = false;
    let isStale = false;
    const picture = drawPicture(sources, gates, (x, y) => {
      const onGlass = this.picture.pixels[y * sources + x];
      const source = (mirrored ? sources - 1 - x : x) + shift;
      const column = shiftsRight ? source : sources - 1 - source;
      const row = scansUp ? y : gates - 1 - y;
      if (column < left || column >= left + width || row < top || row >= top + height) return onGlass;
      const index = row * sources + column;
      showsNoise ||= !this.firstRam.isWritten(index) || !this.secondRam.isWritten(index);
      const pixelOf = (ram: Ram): number => (ram.bit(index) === white ? WHITE_PIXEL : BLACK_PIXEL);
      if (hasRed) return this.secondRam.bit(index) === red ? RED_PIXEL : pixelOf(this.firstRam);
      isStale ||= window !== undefined && pixelOf(this.firstRam) !== onGlass;
      return pixelOf(this.secondRam);
    });
    this.permits("refresh", [
      [showsNoise, "shows RAM that was never written"],
      [isStale, "of a window whose old frame is not what is on the glass"],
    ]);
    return picture;
  }
}
