import type { Memory } from "../memory.js";
import { ERROR, type Calls } from "./calls.js";

const [STANDARD_TYPE, FIRST_VENDOR_TYPE] = [1, 2];
const MOST_BASES = 10;
/** Where a UUID's own 16 bits lie among the 128, which start with the lowest. */
const SHORT_AT = 12;

function baseOf(uuid: Buffer): Buffer {
  return Buffer.from(uuid).fill(0, SHORT_AT, SHORT_AT + 2);
}

/** The SoftDevice's short form of a UUID is three bytes: 16 bits, and the number of a base for the other 112. */
export class Uuids {
  private readonly bases: Buffer[] = [];

  constructor(private readonly memory: Memory) {}

  get calls(): Calls {
    const { memory } = this;
    return {
      0x63: (uuid, type) => this.addBase(memory.at(uuid, 16), memory.at(type)),
      0x64: (length, uuid, short) => this.decode(memory.at(uuid, length), memory.at(short)),
      0x65: (short, length, target) => {
        const uuid = this.encode(memory.at(short));
        memory.at(length)[0] = uuid.length;
        if (target) memory.at(target).set(uuid);
      },
    };
  }

  textOf(short: Buffer): string {
    return this.encode(short).reverse().toString("hex");
  }

  private encode(short: Buffer): Buffer {
    if (short[2] < FIRST_VENDOR_TYPE) return Buffer.from(short.subarray(0, 2));
    const uuid = Buffer.from(this.bases[short[2] - FIRST_VENDOR_TYPE]);
    short.copy(uuid, SHORT_AT, 0, 2);
    return uuid;
  }

  private typeOf(uuid: Buffer): number {
    if (uuid.length === 2) return STANDARD_TYPE;
    const index = this.bases.findIndex((base) => base.equals(baseOf(uuid)));
    return index < 0 ? 0 : FIRST_VENDOR_TYPE + index;
  }

  private addBase(uuid: Buffer, type: Buffer): number | void {
    if (!this.typeOf(uuid) && this.bases.length === MOST_BASES) return ERROR.noMemory;
    if (!this.typeOf(uuid)) this.bases.push(baseOf(uuid));
    type[0] = this.typeOf(uuid);
  }

  private decode(uuid: Buffer, short: Buffer): number | void {
    short.writeUInt16LE(uuid.readUInt16LE(uuid.length === 2 ? 0 : SHORT_AT));
    short[2] = this.typeOf(uuid);
    if (!short[2]) return ERROR.notFound;
  }
}
