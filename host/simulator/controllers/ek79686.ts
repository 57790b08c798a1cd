import { BLACK_PIXEL, drawPicture, WHITE_PIXEL } from "../../picture/picture.js";
import { Controller, type Command } from "./controller.js";
import { Ram } from "./ram.js";

// Written from the panel datasheet. It omits command 0x50, which follows the IL91874 here. Times are those that
// public drivers measured on like panels.
const POWER_ON_MS = 134;
const POWER_OFF_MS = 40;
const REFRESH_MS = 4100;

const POWER_ON_SETTING = 0x8f;
const SETTING = { fromRegisters: 0x20, blackAndWhite: 0x10, scanUp: 0x08, shiftRight: 0x04, booster: 0x02, run: 0x01 };
const PRESET_SIZES = [
  [600, 448],
  [640, 480],
  [600, 400],
  [640, 448],
];
const ONE_IS_WHITE = 0x10;

/** A strict model of the EK79686 with a black-and-white panel, as far as full refreshes go. */
export class Ek79686 extends Controller {
  private readonly oldRam = new Ram("10", (this.glass.sources * this.glass.gates) / 8);
  private readonly newRam = new Ram("13", (this.glass.sources * this.glass.gates) / 8);
  private setting = POWER_ON_SETTING;
  private resolution: number[] | undefined;
  private polarity: number | undefined;
  private isPowered = false;

  protected readonly commands: Record<number, Command> = {
    0x00: {
      parameters: 1,
      run: ([setting]) => (setting & SETTING.run ? (this.setting = setting) : this.resetRegisters()),
    },
    0x02: { parameters: 0, run: () => this.switchPower(false, POWER_OFF_MS) },
    0x04: { parameters: 0, run: () => this.switchPower(true, POWER_ON_MS) },
    0x07: { parameters: 1, run: ([checkCode]) => this.deepSleep(checkCode) },
    0x10: { stream: (bytes) => this.writeFrame(this.oldRam, bytes) },
    0x12: { parameters: 0, run: () => this.refresh() },
    0x13: { stream: (bytes) => this.writeFrame(this.newRam, bytes) },
    0x50: { parameters: 1, run: ([polarity]) => (this.polarity = polarity) },
    0x61: {
      parameters: 4,
      run: ([widthHigh, widthLow, heightHigh, heightLow]) =>
        (this.resolution = [(widthHigh & 3) * 256 + (widthLow & 0xf8), (heightHigh & 3) * 256 + heightLow]),
    },
  };

  get busyLevel(): number {
    return Number(!this.isWorking);
  }

  protected resetRegisters(): void {
    this.setting = POWER_ON_SETTING;
    this.resolution = this.polarity = undefined;
    this.isPowered = false;
    // The datasheet does not promise that RAM outlives a reset.
    this.oldRam.lose();
    this.newRam.lose();
  }

  private get size(): number[] {
    return this.resolution ?? PRESET_SIZES[this.setting >> 6];
  }

  private switchPower(isPowered: boolean, milliseconds: number): void {
    this.isPowered = isPowered;
    this.startWork(milliseconds);
  }

  private deepSleep(checkCode: number): void {
    this.permits("deep sleep", [[this.isPowered, "before power off"]]);
    this.asleep = this.permits("deep sleep", [[checkCode !== 0xa5, "without its check code a5"]]);
  }

  private writeFrame(ram: Ram, bytes: number[]): void {
    const [width, height] = this.size;
    const expected = (width * height) / 8;
    this.permits(`frame of ${bytes.length} bytes`, [
      [bytes.length !== expected, `where ${width}×${height} takes ${expected}`],
    ]);
    bytes.forEach((byte, address) => ram.write(address, byte));
  }

  private refresh(): void {
    const { sources, gates } = this.glass;
    const has = (bit: number): boolean => (this.setting & bit) !== 0;
    const isValid = this.permits("refresh", [
      [!this.isPowered || !has(SETTING.booster), "with the power off"],
      [String(this.size) !== String([sources, gates]), `at ${this.size.join("×")} on a ${sources}×${gates} panel`],
      [!has(SETTING.blackAndWhite), "in red mode on a black-and-white panel"],
      [has(SETTING.fromRegisters), "with waveforms from registers that were never loaded"],
      [this.polarity === undefined, "before 50 was set, so the polarity is unknown"],
    ]);
    if (!isValid) return;
    const lastBit = sources * gates - 1;
    this.permits("refresh", [
      [!this.oldRam.isWritten(lastBit) || !this.newRam.isWritten(lastBit), "shows RAM that was never written"],
    ]);
    const white = Number((this.polarity! & ONE_IS_WHITE) !== 0);
    const picture = drawPicture(sources, gates, (x, y) => {
      const row = has(SETTING.scanUp) ? y : gates - 1 - y;
      const column = has(SETTING.shiftRight) ? x : sources - 1 - x;
      return this.newRam.bit(row * sources + column) === white ? WHITE_PIXEL : BLACK_PIXEL;
    });
    this.startWork(REFRESH_MS, picture);
  }
}
