import type { BluetoothStack } from "../../radio/bluetooth.js";
import type { Surroundings } from "../peripherals/peripheral.js";
import { accept, ERROR, type Calls, type PostEvent } from "./calls.js";

const EVENT = { connected: 0x10, disconnected: 0x11, newParameters: 0x12, timeout: 0x1b };
const REASON = { byCentral: 0x13, byLabel: 0x16 };
const NO_CONNECTION = 0xffff;
/** Each is its type, random and static, and then its bytes. */
const OWN_ADDRESS = [2, 0x11, 0x22, 0x33, 0x44, 0x55, 0xe6];
const CENTRAL_ADDRESS = [2, 1, 2, 3, 4, 5, 0xc6];
const PERIPHERAL_ROLE = 1;
/** An interval of 30 ms as both least and most, no latency, and a timeout of 4 s. */
const FIRST_PARAMETERS = Buffer.from([24, 0, 24, 0, 0, 0, 0x90, 1]);
const FIRST_ADVERT_MS = 3;
const ADVERT_UNIT_MS = 0.625;
const CONNECTION_UNIT_MS = 1.25;

/** Adverts and the connection. `stack` shows their state to the rest of the simulator. */
export class Gap {
  /** Between two uses of the radio. */
  intervalMs = 0;
  private name: Buffer = Buffer.alloc(0);
  private preferredParameters: Buffer = FIRST_PARAMETERS;
  private readonly radio;
  private readonly advertsEnd;
  private readonly hangUp;

  constructor(
    private readonly chip: Surroundings,
    private readonly stack: BluetoothStack,
    private readonly post: PostEvent,
    afterRadio: () => void,
  ) {
    this.radio = chip.newAlarm(() => {
      afterRadio();
      this.radio.set(this.intervalMs);
    });
    this.advertsEnd = chip.newAlarm(() => {
      this.silence();
      post(EVENT.timeout, [0, 0, 0], NO_CONNECTION);
    });
    this.hangUp = chip.newAlarm(() => this.disconnect(REASON.byLabel));
    this.silence();
  }

  get isHangingUp(): boolean {
    return this.hangUp.isSet;
  }

  get calls(): Calls {
    const { memory } = this.chip;
    return {
      0x6d: function getAddress(address) {
        memory.at(address).set(OWN_ADDRESS);
      },
      0x72: (advert, length) =>
        advert ? this.stack.setAdvertising(this.stack.advertMs, memory.at(advert, length)) : 0,
      0x73: (parameters) => this.startAdverts(memory.at(parameters)),
      0x74: () => (this.stack.isAdvertising ? this.silence() : ERROR.badState),
      0x75: (_, parameters) => this.grant(parameters ? memory.at(parameters, 8) : this.preferredParameters),
      0x76: () => this.startHangingUp(),
      0x79: function getAppearance(appearance) {
        memory.at(appearance).writeUInt16LE(0);
      },
      0x7a: (parameters) => void (this.preferredParameters = Buffer.from(memory.at(parameters, 8))),
      0x7b: (parameters) => memory.at(parameters).set(this.preferredParameters),
      0x7c: (_, name, length) => void (this.name = Buffer.from(memory.at(name, length))),
      0x7d: (name, length) => this.getName(name, memory.at(length)),
      // The whitelist, the identities, privacy, the transmitter's power and the appearance.
      ...{ 0x6e: accept, 0x6f: accept, 0x70: accept, 0x77: accept, 0x78: accept },
    };
  }

  connect(): void {
    this.silence();
    this.stack.isConnected = true;
    this.post(EVENT.connected, [0, 0, ...CENTRAL_ADDRESS, PERIPHERAL_ROLE, ...FIRST_PARAMETERS]);
    this.useInterval(FIRST_PARAMETERS);
  }

  disconnect(reason: number = REASON.byCentral): void {
    if (!this.stack.isConnected) return;
    this.silence();
    this.post(EVENT.disconnected, [0, 0, reason]);
  }

  silence(): void {
    this.stack.isAdvertising = this.stack.isConnected = false;
    for (const alarm of [this.radio, this.advertsEnd, this.hangUp]) alarm.cancel();
  }

  private startAdverts(parameters: Buffer): number | void {
    if (this.stack.isAdvertising) return ERROR.badState;
    if (this.stack.isConnected) return ERROR.tooManyConnections;
    const timeoutSeconds = parameters.readUInt16LE(12);
    this.stack.isAdvertising = true;
    this.stack.advertMs = this.intervalMs = ADVERT_UNIT_MS * parameters.readUInt16LE(10);
    this.radio.set(FIRST_ADVERT_MS);
    if (timeoutSeconds) this.advertsEnd.set(1000 * timeoutSeconds);
  }

  /** The central agrees to whatever is asked. */
  private grant(parameters: Buffer): number | void {
    if (!this.stack.isConnected) return ERROR.notConnected;
    this.post(EVENT.newParameters, [0, 0, ...parameters]);
    this.useInterval(parameters);
  }

  private useInterval(parameters: Buffer): void {
    this.intervalMs = CONNECTION_UNIT_MS * parameters.readUInt16LE(2);
    this.radio.set(this.intervalMs);
  }

  private startHangingUp(): number | void {
    if (!this.stack.isConnected) return ERROR.notConnected;
    if (this.isHangingUp) return ERROR.badState;
    this.hangUp.set(2 * this.intervalMs);
  }

  private getName(target: number, length: Buffer): void {
    if (target) this.name.copy(this.chip.memory.at(target, length.readUInt16LE()));
    length.writeUInt16LE(this.name.length);
  }
}
