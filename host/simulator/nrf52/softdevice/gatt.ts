import type { BluetoothStack } from "../../radio/bluetooth.js";
import type { Memory } from "../memory.js";
import { accept, ERROR, type Calls, type PostEvent } from "./calls.js";
import { Uuids } from "./uuids.js";

/** Those below are of the SoftDevice's own services. */
const FIRST_HANDLE = 11;
/** In their short form. */
const DECLARATION = { service: [0x00, 0x28, 1], characteristic: [0x03, 0x28, 1], subscription: [0x02, 0x29, 1] };
const [READABLE, WRITABLE, NOTIFIES] = [0x02, 0x0c, 0x30];
const WRITE_EVENT = 0x50;
const WRITE_REQUEST = 1;
/** Nordic's UART service, on which Espruino offers the REPL. */
const UART_SERVICE = "6e400001b5a3f393e0a9e50e24dcca9e";

/** The table of attributes. `stack` shows its last characteristic that is not the REPL's, which is a label's only one. */
export class Gatt {
  private readonly uuids: Uuids;
  /** The short UUID of each, from `FIRST_HANDLE`. */
  private readonly attributes: number[][] = [];
  private service = "";
  private shownHandle = 0;

  constructor(
    private readonly memory: Memory,
    private readonly stack: BluetoothStack,
    private readonly post: PostEvent,
  ) {
    this.uuids = new Uuids(memory);
    stack.setServices(null, false);
    stack.value = Buffer.alloc(0);
  }

  get calls(): Calls {
    const { memory } = this;
    return {
      ...this.uuids.calls,
      0xa0: (_, uuid, handle) => this.addService(memory.at(uuid), memory.at(handle)),
      0xa2: (_, properties, value, handles) =>
        this.addCharacteristic(memory.at(properties)[0], memory.at(value), memory.at(handles, 8)),
      0xa4: (_, handle, value) => this.setValue(handle, memory.at(value)),
      0xa5: function getValue(_connection, _handle, value) {
        memory.at(value).writeUInt16LE(0);
      },
      0xaa: function getSystemAttributes(_connection, _data, length) {
        memory.at(length).writeUInt16LE(0);
        return ERROR.notFound;
      },
      0xab: function getFirstHandle(handle) {
        memory.at(handle).writeUInt16LE(FIRST_HANDLE);
      },
      0xac: (handle, uuid) => {
        const attribute = this.attributes[handle - FIRST_HANDLE];
        return attribute ? memory.at(uuid).set(attribute) : ERROR.notFound;
      },
      // Setting the system's attributes, and the reply about the MTU.
      ...{ 0xa9: accept, 0xad: accept },
    };
  }

  /** Tells Espruino that the central has written to the characteristic. */
  announceWrite(bytes: Uint8Array): void {
    const uuid = this.attributes[this.shownHandle - FIRST_HANDLE];
    const header = [this.shownHandle, 0, ...uuid, 0, WRITE_REQUEST, 0, 0, 0, bytes.length & 0xff, bytes.length >> 8];
    this.post(WRITE_EVENT, [...header, ...bytes]);
  }

  private add(uuid: Iterable<number>): number {
    return FIRST_HANDLE + this.attributes.push([...uuid]) - 1;
  }

  private addService(uuid: Buffer, handle: Buffer): void {
    this.service = this.uuids.textOf(uuid);
    this.stack.offersRepl ||= this.service === UART_SERVICE;
    handle.writeUInt16LE(this.add(DECLARATION.service));
  }

  private addCharacteristic(properties: number, value: Buffer, handles: Buffer): void {
    const uuid = this.memory.at(value.readUInt32LE(0), 3);
    this.add(DECLARATION.characteristic);
    const handle = this.add(uuid);
    handles.fill(0).writeUInt16LE(handle);
    if (properties & NOTIFIES) handles.writeUInt16LE(this.add(DECLARATION.subscription), 4);
    if (this.service === UART_SERVICE) return;
    this.shownHandle = handle;
    this.stack.service = {
      service: this.service,
      characteristic: this.uuids.textOf(uuid),
      readable: (properties & READABLE) !== 0,
      writable: (properties & WRITABLE) !== 0,
      maxLen: value.readUInt16LE(12),
    };
    const first = value.readUInt32LE(16);
    if (first) this.stack.store(this.memory.at(first, value.readUInt16LE(8)));
  }

  private setValue(handle: number, value: Buffer): number | void {
    if (!this.attributes[handle - FIRST_HANDLE]) return ERROR.notFound;
    if (handle !== this.shownHandle) return;
    if (!this.stack.store(this.memory.at(value.readUInt32LE(4), value.readUInt16LE(0)))) return ERROR.tooLong;
  }
}
