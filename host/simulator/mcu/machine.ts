import { mostSpiBytes } from "../../target/chips.js";
import { Chip } from "./chip.js";
import { noise } from "../controllers/ram.js";

const NRF52_MAX_HERTZ = 8_000_000;
// None of these has been measured. Native code is taken to be too fast for a read, but for an nRF52's software SPI
// that also listens: that makes four calls for each bit, at 64 MHz.
const NATIVE_CLOCK_HERTZ = 4_000_000;
const NRF52_EXCHANGE_HERTZ = 1_500_000;
const JAVASCRIPT_CLOCK_HERTZ = 100_000;
/** Time stands still while code runs, so a loop that polls BUSY would never end. */
const MOST_READS_IN_ONE_WAKE = 100;
/** An ESP32 pulls these down for 80 ns whenever its ADC comes on, as Wi-Fi's power saving also makes it do. */
const GLITCHING_PINS = [36, 39];
const FLOATING_LEVELS = noise(256, "floating");

/** The hardware calls of Espruino, on a modelled board. Both engines pass the firmware's calls on to it. */
export class Machine extends Chip {
  private spiHertz: number | undefined;
  private softwareSpi: { sck: number; mosi: number; mode: number; miso: number | null } | undefined;
  private i2cIsWired = false;
  private busyReads = 0;
  private floatingReads = 0;
  private isGlitching = false;

  pinMode(pin: number, mode: string): void {
    const { pins, recorder } = this.parts;
    if (!this.mayRead(pin)) recorder.violation(`D${pin} was set to ${mode}`);
    this.takeFromSpi(pin);
    pins.setInputMode(pin, mode);
    if (pin === this.parts.board.pins.button) this.parts.scheduler.lookForEdges();
  }

  digitalWrite(pin: number, value: number): void {
    const { board, pins, socket, clock } = this.parts;
    if (!this.mayDrive(pin)) return;
    this.takeFromSpi(pin);
    socket.hertz = JAVASCRIPT_CLOCK_HERTZ;
    pins.write(pin, Number(Boolean(value)));
    if (pin === board.pins.sck && pins.level(pin) === 1) clock.advance(1000 / JAVASCRIPT_CLOCK_HERTZ);
  }

  digitalPulse(pin: number, value: number, milliseconds: number): void {
    const { pins, scheduler } = this.parts;
    this.digitalWrite(pin, value);
    scheduler.startHardwareTimer(milliseconds, () => pins.setValue(pin, 1 - value));
  }

  digitalRead(pin: number): number {
    if (pin === this.parts.board.pins.busy && ++this.busyReads > MOST_READS_IN_ONE_WAKE) {
      throw new Error("the firmware polls a pin without sleeping");
    }
    return this.parts.pins.invert(pin, this.inputLevel(pin));
  }

  analogRead(pin: number): number {
    const { board, world, recorder } = this.parts;
    if (pin !== board.pins.battery) recorder.violation(`D${pin} was measured, and is not the battery's`);
    this.glitch();
    return Math.min(1, world.supplyMillivolts / board.batteryFullScaleMillivolts!);
  }

  spiSetup(sck: number, mosi: number, baud: number, mode: number): void {
    const { board, pins, recorder } = this.parts;
    if (pins.isPeripheral(sck) && pins.isPeripheral(mosi)) recorder.violation("SPI was set up while it had its pins");
    this.spiHertz = undefined;
    if (sck !== board.pins.sck || mosi !== board.pins.mosi)
      return recorder.violation("SPI was set up on the wrong pins");
    if (mode !== 0) return recorder.violation(`SPI mode ${mode}, where the controller needs 0`);
    this.spiHertz = board.chip === "esp32" ? baud : Math.min(baud, NRF52_MAX_HERTZ);
    [sck, mosi].forEach((pin) => pins.giveToPeripheral(pin));
    if (this.registers) this.registers.isSpimEnabled = true;
  }

  spiWrite(bytes: Uint8Array): void {
    const { board, pins, socket, clock, recorder } = this.parts;
    if (bytes.length > mostSpiBytes(board.chip)) throw new Error(`SPI Send Error, for ${bytes.length} bytes at once`);
    if (
      !this.spiHertz ||
      this.registers?.isSpimEnabled === false ||
      !pins.isPeripheral(board.pins.sck) ||
      !pins.isPeripheral(board.pins.mosi)
    ) {
      return recorder.violation("SPI write without a working setup");
    }
    if (!socket.isSelected) return recorder.violation("SPI write while CS is not low");
    socket.hertz = this.spiHertz;
    socket.burst(bytes);
    this.passStep(bytes.length > 1 ? "frame" : "command");
    clock.advance((bytes.length * 8000) / this.spiHertz);
  }

  softwareSpiSetup(sck: number, mosi: number, mode: number, miso: number | null): void {
    if (mode & 1) return this.parts.recorder.violation(`software SPI mode ${mode}, which the model lacks`);
    this.softwareSpi = { sck, mosi, mode, miso };
    [sck, mosi]
      .filter((pin) => this.mayDrive(pin))
      .forEach((pin) => {
        this.takeFromSpi(pin);
        this.parts.pins.makeOutput(pin);
      });
  }

  /** Returns the byte that came in meanwhile. */
  softwareSpiWrite(byte: number): number {
    const { board, pins, socket, clock, recorder } = this.parts;
    if (!this.softwareSpi || !socket.isSelected) {
      recorder.violation(this.softwareSpi ? "SPI write while CS is not low" : "SPI write without a working setup");
      return 0;
    }
    const { sck, mosi, mode, miso } = this.softwareSpi;
    const restingValue = mode >> 1;
    let received = 0;
    this.passStep("command");
    socket.hertz = miso === null || board.chip === "esp32" ? NATIVE_CLOCK_HERTZ : NRF52_EXCHANGE_HERTZ;
    for (let bit = 7; bit >= 0; bit--) {
      pins.setValue(mosi, (byte >> bit) & 1);
      pins.setValue(sck, 1 - restingValue);
      if (miso !== null) received |= pins.invert(miso, this.inputLevel(miso)) << bit;
      pins.setValue(sck, restingValue);
    }
    clock.advance(8000 / socket.hertz);
    return received;
  }

  /** `send` of one byte, on either kind of port. Only software SPI has a pin to listen on. */
  spiSend(byte: number, chipSelect: number | null, isSoftware: boolean): number {
    let received = 0;
    if (chipSelect !== null) this.digitalWrite(chipSelect, 0);
    if (isSoftware) received = this.softwareSpiWrite(byte);
    else this.spiWrite(Uint8Array.of(byte));
    if (chipSelect !== null) this.digitalWrite(chipSelect, 1);
    return received;
  }

  shiftOut(dataPins: number[], clockPin: number, pulseValue: boolean, values: Uint8Array): void {
    if ([clockPin, ...dataPins].every((pin) => this.mayDrive(pin))) {
      this.clockOut(dataPins, clockPin, Number(pulseValue), values);
    }
  }

  i2cSetup(scl: number, sda: number): void {
    const { board, recorder } = this.parts;
    this.i2cIsWired = scl === board.lm75?.scl && sda === board.lm75.sda;
    if (!this.i2cIsWired) recorder.violation("I²C was set up on the wrong pins");
  }

  i2cWrite(address: number, bytes: number[]): void {
    if (this.reachesLm75(address)) this.parts.lm75.write(bytes);
  }

  /** Software I²C takes no notice of a missing acknowledgement, and reads its own pull-ups. */
  i2cRead(address: number, count: number): number[] {
    const answer = this.reachesLm75(address) ? this.parts.lm75.read() : [];
    return Array.from({ length: count }, (_, index) => answer[index] ?? 0xff);
  }

  /** In quarters of °C on nRF52, and as one byte of °F on ESP32. */
  getTemperature(): number {
    const { board, world } = this.parts;
    if (board.chip !== "esp32") return Math.round(world.celsius.mcu * 4) / 4;
    return Math.max(0, Math.min(255, Math.round(world.celsius.mcu * 1.8 + 32)));
  }

  startTimer(id: number, milliseconds: number): void {
    this.parts.scheduler.startTimer(id, milliseconds);
  }

  startWatch(id: number, pin: number): void {
    const { board, pins, scheduler } = this.parts;
    if (board.chip === "esp32") pins.pullUp(pin);
    scheduler.startWatch(id, () => (this.isGlitching && GLITCHING_PINS.includes(pin) ? 0 : this.inputLevel(pin)));
  }

  cancel(id: number): void {
    this.parts.scheduler.cancel(id);
  }

  override wake(): void {
    super.wake();
    this.busyReads = 0;
  }

  override joinWifi(ssid: string, passphrase: string): ReturnType<Chip["joinWifi"]> {
    this.glitch();
    return super.joinWifi(ssid, passphrase);
  }

  private glitch(): void {
    for (const isGlitching of [true, false]) {
      this.isGlitching = isGlitching;
      this.parts.scheduler.lookForEdges();
    }
  }

  private takeFromSpi(pin: number): void {
    if (this.registers?.isSpimEnabled && this.parts.pins.isPeripheral(pin))
      this.parts.recorder.violation(`D${pin} was taken from SPIM while that is enabled`);
  }

  private reachesLm75(address: number): boolean {
    return this.i2cIsWired && address === this.parts.board.lm75?.address && this.parts.lm75.isFitted;
  }

  private mayRead(pin: number): boolean {
    const { busy, mosi, button } = this.parts.board.pins;
    return pin === busy || pin === mosi || pin === button;
  }

  private mayDrive(pin: number): boolean {
    const { board, recorder } = this.parts;
    const { busy, button, battery } = board.pins;
    const isAllowed = pin !== busy && pin !== button && pin !== battery && Object.values(board.pins).includes(pin);
    if (!isAllowed) recorder.violation(`D${pin} was driven, and is not one of the panel's inputs`);
    return isAllowed;
  }

  private clockOut(dataPins: number[], clockPin: number, pulseValue: number, values: Uint8Array): void {
    const { pins, socket, clock } = this.parts;
    socket.hertz = NATIVE_CLOCK_HERTZ;
    let previous: number | undefined;
    for (const value of values) {
      if (value !== previous)
        dataPins.forEach((pin, index) => pins.setValue(pin, (value >> (dataPins.length - 1 - index)) & 1));
      previous = value;
      pins.setValue(clockPin, pulseValue);
      pins.setValue(clockPin, 1 - pulseValue);
    }
    clock.advance((values.length * 1000) / NATIVE_CLOCK_HERTZ);
  }

  private inputLevel(pin: number): number {
    const { board, pins, socket, signals, recorder } = this.parts;
    if (!this.mayRead(pin)) recorder.violation(`D${pin} was read, and is not BUSY or SDA`);
    const fromPanel = pin === board.pins.busy ? socket.busyLevel : socket.dataLevel;
    const fromOutside = pin === board.pins.button ? signals.buttonLevel : fromPanel;
    const level = pins.drivenLevel(pin) ?? fromOutside ?? pins.level(pin);
    return level ?? FLOATING_LEVELS[this.floatingReads++ % FLOATING_LEVELS.length] & 1;
  }
}
