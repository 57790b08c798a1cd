import { WIFI_FILE, WIFI_OFF } from "../../../firmware/build.js";
import { FILE_BYTES, FILE_HEADER_BYTES as HEADER_BYTES, PAGE_BYTES, STATE_FILE } from "../../../firmware/state/page.js";
import { DIAGNOSTICS_FILE } from "../../build/diagnostics-file.js";
import type { Image } from "../../build/image.js";
import { noise } from "../controllers/ram.js";
import type { Recorder } from "../board/recorder.js";

const WORD_BYTES = 4;
const ERASED = 0xff;
/** Of a larger Storage, this much is modelled. It fits that of the Linux build. */
const MOST_BYTES = 128 * 1024;
const FIRST_ADDRESSES = { nrf52832: 0x6c000, nrf52840: 0xec000, esp32: 0x320000 };

interface StoredFile {
  name: string;
  start: number;
  end: number;
}

function wholeWords(bytes: number): number {
  return Math.ceil(bytes / WORD_BYTES) * WORD_BYTES;
}

/** What comes before each file. */
export function headerOf(name: string, size: number): Buffer {
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt32LE(size);
  header.write(name, WORD_BYTES, "latin1");
  return header;
}

/** The flash pages that hold Espruino's Storage, in its own layout. Where `progress` is given, the power fails. */
export class Storage {
  readonly firstAddress: number;
  readonly bytes: Buffer;
  /** For each page. */
  readonly erases: number[];
  writes = 0;
  bytesWritten = 0;

  constructor(
    image: Image,
    private readonly recorder: Recorder,
  ) {
    const pages = Math.ceil(Math.min(image.board.storageBytes, MOST_BYTES) / PAGE_BYTES);
    this.firstAddress = FIRST_ADDRESSES[image.board.chip];
    this.bytes = Buffer.alloc(pages * PAGE_BYTES, ERASED);
    this.erases = Array<number>(pages).fill(0);
    this.install(image);
  }

  get free(): number {
    return this.bytes.length - wholeWords(this.files.at(-1)?.end ?? 0);
  }

  /** Writes an image as a user does. A compaction makes room, and so moves the state to the front. */
  install({ board, bytes, bench }: Image, state: Buffer | undefined = this.read(STATE_FILE)): void {
    const contents = {
      [STATE_FILE]: state && Buffer.from(state),
      ".bootcde": bytes,
      [DIAGNOSTICS_FILE]: bench?.bytes,
      [WIFI_FILE]: board.chip === "esp32" ? Buffer.from(WIFI_OFF) : undefined,
    };
    this.bytes.fill(ERASED);
    for (const [name, content] of Object.entries(contents)) {
      if (!content || HEADER_BYTES + content.length > this.free) continue;
      Buffer.concat([headerOf(name, content.length), content]).copy(this.bytes, this.bytes.length - this.free);
    }
  }

  /** Makes the state's file after the image, with `page` on its first whole page. */
  installState(page: Buffer): void {
    this.create(STATE_FILE, Math.min(FILE_BYTES, this.free - HEADER_BYTES));
    page.copy(this.bytes, Math.ceil(this.find(STATE_FILE)!.start / PAGE_BYTES) * PAGE_BYTES);
  }

  read(name: string): Buffer | undefined {
    const file = this.find(name);
    return file && this.bytes.subarray(file.start, file.end);
  }

  /** The name of the file that holds an address. */
  fileAt(address: number): string | undefined {
    const at = address - this.firstAddress;
    return this.files.find(({ start, end }) => at >= start && at <= end)?.name;
  }

  addressOf(name: string): number {
    return this.firstAddress + (this.find(name)?.start ?? 0);
  }

  /** Only its header is written, and only whole words of that. */
  create(name: string, size: number, progress: number = 1): void {
    if (this.find(name)) return this.recorder.violation(`${name} was replaced, which erases it first`);
    if (HEADER_BYTES + size > this.free) return this.recorder.violation(`${name} made Storage compact itself`);
    const written = wholeWords(HEADER_BYTES * progress);
    this.program(this.bytes.length - this.free, headerOf(name, size).subarray(0, written));
  }

  remove(name: string): void {
    const file = this.find(name);
    if (file) this.program(file.start - HEADER_BYTES + WORD_BYTES, Buffer.alloc(WORD_BYTES));
  }

  write(address: number, bytes: Uint8Array, progress: number = 1): void {
    const at = address - this.firstAddress;
    if (!this.permits("a flash write", at, bytes.length, WORD_BYTES)) return;
    // A word may be written a second time, which is how a page is struck out.
    const isStrike = bytes.length === WORD_BYTES && bytes.every((byte) => byte === 0);
    if (!isStrike && this.bytes.subarray(at, at + bytes.length).some((byte) => byte !== ERASED)) {
      this.recorder.violation("a flash write to a word that was not erased");
    }
    this.writeAt(at, bytes, progress);
  }

  /** Anywhere in Storage, as Espruino itself may. */
  writeAt(at: number, bytes: Uint8Array, progress: number): void {
    // The word in which the power fails gets some of its bits.
    const whole = Math.floor((bytes.length * progress) / WORD_BYTES) * WORD_BYTES;
    const stuck = noise(WORD_BYTES, `torn ${at}`);
    const written = bytes.subarray(0, whole + WORD_BYTES);
    this.program(
      at,
      written.map((byte, index) => (index < whole ? byte : byte | stuck[index - whole])),
    );
  }

  erasePage(address: number, progress: number = 1): void {
    const at = address - this.firstAddress;
    if (this.permits("a flash erase", at, PAGE_BYTES, PAGE_BYTES)) this.eraseAt(at, progress);
  }

  eraseAt(at: number, progress: number): void {
    this.erases[at / PAGE_BYTES]++;
    const raised = noise(PAGE_BYTES, "half erased");
    // An erase that is cut short leaves bytes all over the page as they were.
    for (let index = 0; index < PAGE_BYTES; index++)
      if (raised[index] < 256 * progress) this.bytes[at + index] = ERASED;
  }

  private get files(): StoredFile[] {
    const files: StoredFile[] = [];
    for (let at = 0; at + HEADER_BYTES <= this.bytes.length && this.bytes[at + WORD_BYTES - 1] !== ERASED;) {
      const start = at + HEADER_BYTES;
      const [name] = this.bytes.toString("latin1", at + WORD_BYTES, start).split("\0");
      files.push({ name, start, end: start + this.bytes.readUInt32LE(at) });
      at = wholeWords(files.at(-1)!.end);
    }
    return files;
  }

  private find(name: string): StoredFile | undefined {
    return this.files.find((file) => file.name === name);
  }

  private permits(action: string, at: number, length: number, unit: number): boolean {
    const state = this.find(STATE_FILE);
    const isInside = state !== undefined && at >= state.start && at + length <= state.end;
    const isAligned = at % unit === 0 && length % unit === 0;
    if (!isInside) this.recorder.violation(`${action} outside ${STATE_FILE}`);
    if (!isAligned) this.recorder.violation(`${action} that is not aligned`);
    return isInside && isAligned;
  }

  /** Writing can only clear bits. */
  private program(at: number, bytes: Uint8Array): void {
    this.writes++;
    this.bytesWritten += bytes.length;
    bytes.forEach((byte, index) => (this.bytes[at + index] &= byte));
  }
}
