import { CHARACTER_MS, RX_PIN, TX_PIN, type Receiver, type SerialAdapter } from "../serial-adapter.js";
import { ENABLE, Peripheral, type Surroundings } from "./peripheral.js";

const [START_RECEIVING, STOP_RECEIVING] = [0x000, 0x004];
const [RECEIVED, SENT, ERROR, RECEIVER_STOPPED] = [0x108, 0x11c, 0x124, 0x144];
const [ERROR_SOURCE, TX_SELECT, RX_SELECT, RX_BYTE, TX_BYTE, BAUD_RATE] = [0x480, 0x50c, 0x514, 0x518, 0x51c, 0x524];
const [OVERRUN, FRAMING_ERROR, BREAK] = [1, 4, 8];
const BAUD_9600 = 0x00275000;
const FIFO_BYTES = 6;

/** UART0, which carries the console. */
export class Uart extends Peripheral implements Receiver {
  private isReceiving = false;
  private readonly fifo: number[] = [];
  private readonly sending = this.chip.newAlarm(() => {
    if (this.reachesAdapter(TX_SELECT, TX_PIN)) this.adapter.onByte(this.get(TX_BYTE) & 0xff);
    this.raise(SENT);
  });

  constructor(
    chip: Surroundings,
    private readonly adapter: SerialAdapter,
  ) {
    super(2, "UART", chip);
    for (const register of [TX_SELECT, RX_SELECT]) this.set(register, ~0);
  }

  get isSending(): boolean {
    return this.sending.isSet;
  }

  get hearsAdapter(): boolean {
    return this.isReceiving && this.reachesAdapter(RX_SELECT, RX_PIN);
  }

  receive(byte: number): boolean {
    if (this.fifo.length === FIFO_BYTES) {
      this.fail(OVERRUN);
      return false;
    }
    if (this.fifo.push(byte) === 1) this.raise(RECEIVED);
    return true;
  }

  /** RX has gone low to stay. */
  receiveBreak(): void {
    if (!this.isOn || !this.isReceiving || this.get(RX_SELECT) !== RX_PIN) return;
    this.receive(0);
    this.fail(FRAMING_ERROR | BREAK);
  }

  override read(offset: number): number {
    if (offset === RX_BYTE && this.fifo.length > 0) {
      this.set(RX_BYTE, this.fifo.shift()!);
      if (this.fifo.length > 0) this.raise(RECEIVED);
    }
    return super.read(offset);
  }

  override write(offset: number, value: number): void {
    super.write(offset, offset === ERROR_SOURCE ? this.get(offset) & ~value : value);
    if (offset === TX_BYTE && this.isOn) this.sending.set(CHARACTER_MS);
    if (offset === ENABLE && !this.isOn) {
      this.sending.cancel();
      this.isReceiving = false;
      this.fifo.length = 0;
    }
  }

  protected override startTask(task: number): void {
    if (task === START_RECEIVING || task === STOP_RECEIVING) this.isReceiving = task === START_RECEIVING;
    if (task === STOP_RECEIVING) this.raise(RECEIVER_STOPPED);
  }

  private reachesAdapter(register: number, pin: number): boolean {
    return this.isOn && this.adapter.isPlugged && this.get(register) === pin && this.get(BAUD_RATE) === BAUD_9600;
  }

  private fail(causes: number): void {
    this.set(ERROR_SOURCE, this.get(ERROR_SOURCE) | causes);
    this.raise(ERROR);
  }
}
