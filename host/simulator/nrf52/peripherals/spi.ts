import type { Gpio } from "./gpio.js";
import { ENABLE, Peripheral, type Surroundings } from "./peripheral.js";

const [START, STOP] = [0x010, 0x014];
const [STOPPED, BYTE_READY, ENDED] = [0x104, 0x108, 0x118];
const [CLOCK_PIN, DATA_PIN, INPUT_PIN, BYTE, FREQUENCY] = [0x508, 0x50c, 0x510, 0x51c, 0x524];
const [POINTER, LENGTH, CONFIGURATION] = [0x544, 0x548, 0x554];
const NO_PIN = 0xffffffff;

/** SPIM0, and the older SPI0 in its place, through which Espruino sends single bytes. */
export class Spi extends Peripheral {
  private sending: { bytes: Uint8Array; event: number } | undefined;
  private pins: number[] = [];
  private readonly alarm = this.chip.newAlarm(() => this.finish());

  /** Nordic allows a change of pins only while it is disabled. A strict one takes no notice of any other. */
  constructor(
    chip: Surroundings,
    private readonly gpio: Gpio,
    private readonly isStrict: boolean,
  ) {
    super(3, "SPIM", chip);
    for (const register of [CLOCK_PIN, DATA_PIN, INPUT_PIN]) this.set(register, NO_PIN);
  }

  private get hertz(): number {
    return 125_000 * (this.get(FREQUENCY) >>> 25);
  }

  override write(offset: number, value: number): void {
    const changesPin = (offset === CLOCK_PIN || offset === DATA_PIN) && value !== this.get(offset);
    const wasOn = this.isOn;
    super.write(offset, value);
    if (offset === BYTE) this.send(Uint8Array.of(value), BYTE_READY);
    else if (changesPin && wasOn && this.isStrict)
      this.chip.hardware.recorder.violation("a pin of SPIM was changed while it was enabled");
    else if (changesPin || (offset === ENABLE && this.isOn !== wasOn)) {
      this.pins = this.isOn ? [this.get(CLOCK_PIN), this.get(DATA_PIN)] : [];
      this.gpio.lend(this.pins);
    }
  }

  protected override startTask(task: number): void {
    const { memory, hardware } = this.chip;
    if (task === STOP) return this.raise(STOPPED);
    if (task !== START) return super.startTask(task);
    if (!memory.isInRam(this.get(POINTER))) hardware.recorder.violation("SPIM was given bytes that are not in RAM");
    this.send(memory.at(this.get(POINTER), this.get(LENGTH) & 0xff), ENDED);
  }

  private send(bytes: Uint8Array, event: number): void {
    if (!this.isOn) return this.chip.hardware.recorder.violation("SPI write without a working setup");
    this.sending = { bytes, event };
    this.alarm.set((8000 * bytes.length) / this.hertz);
  }

  private finish(): void {
    const { board, socket, recorder } = this.chip.hardware;
    const { bytes, event } = this.sending!;
    if (this.pins[0] !== board.pins.sck || this.pins[1] !== board.pins.mosi)
      recorder.violation("SPI was set up on the wrong pins");
    else if (this.get(CONFIGURATION) !== 0) recorder.violation("SPI is not in mode 0 with the highest bit first");
    else if (!socket.isSelected) recorder.violation("SPI write while CS is not low");
    else {
      socket.hertz = this.hertz;
      socket.burst(bytes);
    }
    this.raise(event);
    if (bytes.length > 1) this.chip.losesPowerAt("frame");
  }
}
