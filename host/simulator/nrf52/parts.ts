import type { BluetoothStack } from "../radio/bluetooth.js";
import type { Halt } from "../mcu/chip.js";
import type { Alarm } from "./alarm.js";
import { ClockControl } from "./peripherals/clock-control.js";
import { Gpio } from "./peripherals/gpio.js";
import { Gpiote } from "./peripherals/gpiote.js";
import { Nfc } from "./peripherals/nfc.js";
import { Peripheral, type Surroundings } from "./peripherals/peripheral.js";
import { Saadc } from "./peripherals/saadc.js";
import { Spi } from "./peripherals/spi.js";
import { Rtc, Timer, Watchdog } from "./peripherals/timers.js";
import { Uart } from "./peripherals/uart.js";
import { RX_PIN, type SerialAdapter } from "./serial-adapter.js";
import { SoftDevice } from "./softdevice/softdevice.js";
import { Wiring } from "./wiring.js";

export const DEVICES = {
  peripherals: { start: 0x40000000, length: 0x3f000 },
  gpio: { start: 0x50000000, length: 0x1000 },
  system: { start: 0xe000e000, length: 0x1000 },
};
const FLASH_READY = 0x4001e400;

/** What a reset leaves to the next set of parts. */
export interface Inheritance {
  lastHalt: Halt;
  adapter: SerialAdapter;
  bluetooth: BluetoothStack;
  /** The watchdog's. */
  bite: Alarm;
  watchdog: Watchdog | undefined;
  isSpiStrict: boolean;
}

/** The chip's peripherals and its SoftDevice, from one reset to the next. */
export class Parts {
  readonly gpio: Gpio;
  readonly uart: Uart;
  readonly timer: Timer;
  readonly watchdog: Watchdog;
  readonly softDevice: SoftDevice;
  private readonly wiring: Wiring;
  private readonly gpiote: Gpiote;
  private readonly byId = new Map<number, Peripheral>();
  private rxLevel = 0;

  constructor(
    private readonly chip: Surroundings,
    private readonly inheritance: Inheritance,
  ) {
    const { lastHalt, adapter, bluetooth, bite, watchdog, isSpiStrict } = inheritance;
    const rtc0 = new Rtc(11, "RTC0", chip);
    this.wiring = new Wiring(chip, adapter);
    this.gpio = new Gpio(chip, this.wiring);
    this.gpiote = new Gpiote(chip, this.gpio, this.wiring);
    this.uart = adapter.uart = new Uart(chip, adapter);
    this.timer = new Timer(9, "TIMER1", chip);
    this.watchdog = new Watchdog(chip, bite, watchdog);
    this.softDevice = new SoftDevice(chip, bluetooth, rtc0);
    this.gpio.onChange = (): void => this.lookForEdges();
    const others = [
      new ClockControl(chip, lastHalt),
      new Spi(chip, this.gpio, isSpiStrict),
      new Nfc(5, "NFCT", chip),
      new Saadc(7, "SAADC", chip),
      new Rtc(17, "RTC1", chip),
    ];
    for (const part of [rtc0, this.gpiote, this.uart, this.timer, this.watchdog, ...others])
      this.byId.set(part.id, part);
  }

  /** The names of those that draw current. */
  get switchedOn(): string[] {
    return [...this.byId.values()].filter(({ isOn }) => isOn).map(({ name }) => name);
  }

  read(address: number): number {
    const offset = address & 0xfff;
    if (address >= DEVICES.system.start) return this.chip.nvic.read(offset);
    if (address >= DEVICES.gpio.start) return this.gpio.read(offset);
    return address === FLASH_READY ? 1 : this.peripheralAt(address).read(offset & ~3) >>> (8 * (offset & 3));
  }

  write(address: number, value: number, bytes: number): void {
    const offset = address & 0xfff;
    if (address >= DEVICES.system.start) this.chip.nvic.write(offset, value, bytes);
    else if (address >= DEVICES.gpio.start) this.gpio.write(offset, value);
    else this.peripheralAt(address).write(offset & ~3, value);
  }

  afterHandler(interrupt: number): void {
    this.byId.get(interrupt)?.requestInterrupt();
  }

  lookForEdges(): void {
    this.gpiote.lookForEdges();
    const rxLevel = this.wiring.levelOf(RX_PIN);
    if (rxLevel < this.rxLevel && !this.inheritance.adapter.isPlugged) this.uart.receiveBreak();
    this.rxLevel = rxLevel;
  }

  /** One that has no model only keeps what is written to it. */
  private peripheralAt(address: number): Peripheral {
    const id = (address >> 12) & 0x3f;
    if (!this.byId.has(id)) this.byId.set(id, new Peripheral(id, `peripheral ${id}`, this.chip));
    return this.byId.get(id)!;
  }
}
