import type { BluetoothStack } from "../../radio/bluetooth.js";
import { noise } from "../../controllers/ram.js";
import type { Surroundings } from "../peripherals/peripheral.js";
import type { Rtc } from "../peripherals/timers.js";
import { accept, ERROR, type Calls, type PostEvent } from "./calls.js";
import { flashCalls } from "./flash.js";
import { Gap } from "./gap.js";
import { Gatt } from "./gatt.js";

const [RADIO_INTERRUPT, EVENT_INTERRUPT] = [21, 22];
const EVENT_PRIORITY = 6;
const FLASH_DONE = 2;
const RANDOM_POOL_BYTES = 64;
/** Those before it work while the SoftDevice is disabled. */
const FIRST_CALL_WHEN_ENABLED = 0x2b;

/** Stands in for Nordic's S132. It has no radio, and takes no stack and no time. */
export class SoftDevice {
  readonly gap: Gap;
  gatt: Gatt;
  private isEnabled = false;
  private tellsOfRadio = false;
  private events: Buffer[] = [];
  private flashEvents = 0;
  private randomDraws = 0;
  private readonly calls: Calls;

  constructor(
    private readonly chip: Surroundings,
    private readonly stack: BluetoothStack,
    private readonly rtc: Rtc,
  ) {
    const { memory, nvic, hardware } = chip;
    this.gap = new Gap(chip, stack, this.post, () => this.tellsOfRadio && nvic.pend(RADIO_INTERRUPT));
    this.gatt = new Gatt(memory, stack, this.post);
    this.calls = {
      0x10: () => this.setEnabled(true),
      0x11: () => this.setEnabled(false),
      0x2f: function countRandomBytes(count) {
        memory.at(count)[0] = RANDOM_POOL_BYTES;
      },
      0x30: (bytes, count) => memory.at(bytes).set(noise(count, `random ${hardware.clock.now} ${this.randomDraws++}`)),
      0x42: (kind) => void (this.tellsOfRadio = kind !== 0),
      0x48: (event) => this.takeFlashEvent(memory.at(event)),
      0x49: function getTemperature(quarters) {
        memory.at(quarters).writeInt32LE(Math.round(4 * hardware.world.celsius.mcu));
      },
      0x61: (event, length) => this.takeEvent(event, memory.at(length)),
      // Enabling Bluetooth, and its options.
      ...{ 0x60: accept, 0x68: accept },
      ...flashCalls(chip, () => this.announceFlashEvent()),
      ...this.gap.calls,
    };
  }

  call(number: number, a: number, b: number, c: number, d: number): number {
    if (number >= FIRST_CALL_WHEN_ENABLED && !this.isEnabled) return ERROR.notEnabled;
    const call = this.calls[number];
    // An answer of "done" with no outputs would look like a fault of the firmware's.
    if (!call) this.chip.hardware.recorder.violation(`SoftDevice call 0x${number.toString(16)}, which the model lacks`);
    return call?.(a, b, c, d) ?? 0;
  }

  private readonly post: PostEvent = (id, fields, connection = 0) => {
    const event = Buffer.from([id, 0, 0, 0, 0, 0, ...fields]);
    event.writeUInt16LE(event.length, 2);
    event.writeUInt16LE(connection, 4);
    this.events.push(event);
    this.chip.nvic.pend(EVENT_INTERRUPT);
  };

  private setEnabled(isEnabled: boolean): void {
    this.isEnabled = isEnabled;
    this.tellsOfRadio = false;
    this.events = [];
    this.rtc.restart(isEnabled);
    this.gap.silence();
    this.gatt = new Gatt(this.chip.memory, this.stack, this.post);
    Object.assign(this.calls, this.gatt.calls);
    this.chip.nvic.setPriority(EVENT_INTERRUPT, EVENT_PRIORITY);
  }

  private announceFlashEvent(): void {
    if (!this.isEnabled) return;
    this.flashEvents++;
    this.chip.nvic.pend(EVENT_INTERRUPT);
  }

  private takeFlashEvent(target: Buffer): number | void {
    if (this.flashEvents === 0) return ERROR.notFound;
    this.flashEvents--;
    target.writeUInt32LE(FLASH_DONE);
  }

  private takeEvent(target: number, length: Buffer): number | void {
    const event = this.events.shift();
    if (!event) return ERROR.notFound;
    length.writeUInt16LE(event.length);
    this.chip.memory.at(target).set(event);
  }
}
