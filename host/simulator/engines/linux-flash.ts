import { closeSync, openSync, readSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { headerOf, type Storage } from "../mcu/storage.js";

const FLASH_FILE = "espruino.flash";
const FLASH_BYTES = 256 * 1024;
const FIRST_ADDRESS = 0x10000000;
const HARNESS_FILE = ".boot0";
const GAP_FILE = "gap";
export const HIDDEN_FILES = [HARNESS_FILE, GAP_FILE];

/** The file in which the Linux build keeps its flash. The board's Storage is the end of it, so both have equal room. */
export class LinuxFlash {
  private readonly path: string;
  private readonly start: number;

  constructor(
    folder: string,
    private readonly storage: Storage,
  ) {
    this.path = join(folder, FLASH_FILE);
    this.start = FLASH_BYTES - storage.bytes.length;
  }

  /** From an address on the board to the same byte here. */
  get shift(): number {
    return FIRST_ADDRESS + this.start - this.storage.firstAddress;
  }

  /** Espruino runs `.boot0` just before `.bootcde`. A second file fills the gap. */
  write(boot: Buffer): void {
    const first = Buffer.concat([headerOf(HARNESS_FILE, boot.length), boot, Buffer.alloc(-boot.length & 3, 0xff)]);
    const gap = this.start - first.length - headerOf("", 0).length;
    writeFileSync(this.path, Buffer.concat([first, headerOf(GAP_FILE, gap), Buffer.alloc(gap), this.storage.bytes]));
  }

  matchesModel(): boolean {
    return this.read().equals(this.storage.bytes);
  }

  copyToModel(): void {
    this.storage.bytes.set(this.read());
  }

  private read(): Buffer {
    const actual = Buffer.alloc(this.storage.bytes.length);
    const file = openSync(this.path, "r");
    readSync(file, actual, 0, actual.length, this.start);
    closeSync(file);
    return actual;
  }
}
