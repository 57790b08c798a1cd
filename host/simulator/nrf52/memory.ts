export const STORAGE_START = 0x6c000;
export const STORAGE_BYTES = 40960;
export const BOOTLOADER_START = 0x78000;
export const FLASH_BYTES = 0x80000;
export const RAM_START = 0x20000000;
export const RAM_BYTES = 0x10000;
/** No chip has it. A stack that is moved there can go deeper than the real one. */
export const SPARE_RAM_BYTES = 0x8000;

/** The chip's flash and RAM, by address. */
export class Memory {
  readonly ram: Buffer;
  readonly regions: { start: number; bytes: Buffer }[];

  /** Above Storage are Espruino's pages for Bluetooth bonds, and the place of the bootloader. */
  constructor(
    readonly code: Buffer,
    storage: Buffer,
    hasSpareRam: boolean,
  ) {
    const storageEnd = STORAGE_START + STORAGE_BYTES;
    this.ram = Buffer.alloc(RAM_BYTES + (hasSpareRam ? SPARE_RAM_BYTES : 0));
    this.regions = [
      { start: RAM_START, bytes: this.ram },
      { start: storageEnd, bytes: Buffer.alloc(FLASH_BYTES - storageEnd, 0xff) },
      { start: STORAGE_START, bytes: storage },
      { start: 0, bytes: code },
    ];
  }

  /** A view of it, which by default reaches to the end of its region. */
  at(address: number, length?: number): Buffer {
    const { start, bytes } = this.regions.find((region) => address >= region.start)!;
    const end = length === undefined ? bytes.length : address - start + length;
    if (address - start > end || end > bytes.length) throw new Error(`a pointer to 0x${address.toString(16)}`);
    return bytes.subarray(address - start, end);
  }

  /** In RAM. */
  word(address: number): number {
    return this.ram.readUInt32LE(address - RAM_START);
  }

  isInRam(address: number): boolean {
    return address >= RAM_START && address < RAM_START + this.ram.length;
  }
}
