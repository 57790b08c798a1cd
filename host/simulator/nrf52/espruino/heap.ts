import { RAM_START, type Memory } from "../memory.js";
import type { EspruinoBuild } from "./build.js";

// The layout of Espruino's JsVar with 12-bit references, and its types (src/jsvar.h).
const BLOCK_BYTES = 13;
const [ROOT, ARRAY, ARRAY_BUFFER, LAST_FUNCTION, FLOAT] = [1, 3, 4, 9, 11];
const [FIRST_NAME, FIRST_NAME_WITH_VALUE, FIRST_STRING, FIRST_STRING_NAME, LAST_NAME] = [14, 16, 18, 23, 27];
const [FLAT_STRING, NATIVE_STRING] = [37, 38];
const LOCK_BITS = 0x3c;
// The fields of its JsLex (src/jslex.h).
const LEXER = { position: 8, source: 84, outer: 112, bytes: 116 };
const TICKS_A_MILLISECOND = 2 ** 20 / 1000;

/** A JavaScript call that is under way. */
export interface Frame {
  /** Of the code that it is at, unless that is in RAM. */
  codeAddress: number | undefined;
  stackAddress: number;
}

/** Reads Espruino's variables out of the chip's RAM. They are referred to by number, from 1. */
export class Heap {
  private readonly bytes: Buffer;
  private readonly count: number;
  private readonly marks: Uint8Array;

  constructor(
    private readonly memory: Memory,
    private readonly build: EspruinoBuild,
  ) {
    this.bytes = memory.at(build.addresses.variables, build.variableBytes);
    this.count = build.variableBytes / BLOCK_BYTES;
    this.marks = new Uint8Array(this.count + 1);
  }

  /** On Espruino's own clock. It changes with each pass of the idle loop. */
  get lastIdleMs(): number {
    return Number(this.memory.ram.readBigInt64LE(this.build.addresses.lastIdleTime - RAM_START)) / TICKS_A_MILLISECOND;
  }

  /** How long after `lastIdleMs` each timer is due. */
  get timersMs(): number[] {
    const list = this.variableAt(this.memory.word(this.build.addresses.timers));
    return this.childrenOf(list).flatMap((entry) => {
      const time = this.childrenOf(this.firstChildOf(entry)).find((name) => this.shortNameOf(name) === "time");
      return time ? this.numberNamed(time) / TICKS_A_MILLISECOND : [];
    });
  }

  get isParsing(): boolean {
    return this.memory.word(this.build.addresses.lexer) !== 0;
  }

  /** The innermost comes first. */
  get frames(): Frame[] {
    const { memory } = this;
    const frames: Frame[] = [];
    let lexer = memory.word(this.build.addresses.lexer);
    while (memory.isInRam(lexer) && memory.isInRam(lexer + LEXER.bytes) && lexer > (frames.at(-1)?.stackAddress ?? 0)) {
      const source = this.variableAt(memory.word(lexer + LEXER.source));
      const isInFlash = this.typeOf(source) === NATIVE_STRING;
      const codeAddress = isInFlash ? this.integerIn(source) + memory.word(lexer + LEXER.position) : undefined;
      frames.push({ codeAddress, stackAddress: lexer });
      lexer = memory.word(lexer + LEXER.outer);
    }
    return frames;
  }

  /** It marks as Espruino's collector does, so that garbage is not counted. */
  blocksInUse(): number {
    let used = 0;
    this.marks.fill(0);
    for (let variable = 1; variable <= this.count; variable++) {
      const type = this.typeOf(variable);
      if (type !== 0 && this.byteOf(variable, 12) & LOCK_BITS) used += this.mark(variable);
      if (type === FLAT_STRING) variable += this.dataBlocksOf(variable);
    }
    return used;
  }

  private mark(variable: number): number {
    if (!this.isUnmarked(variable)) return 0;
    this.marks[variable] = 1;
    const type = this.typeOf(variable);
    if (type === FLAT_STRING) return 1 + this.dataBlocksOf(variable);
    let used = 1;
    if (type >= FIRST_STRING && type !== NATIVE_STRING) {
      for (let more = this.lastChildOf(variable); this.isUnmarked(more); more = this.lastChildOf(more)) {
        this.marks[more] = 1;
        used++;
      }
    }
    const pointsAtValue =
      (type >= FIRST_NAME && type < FIRST_NAME_WITH_VALUE) || (type >= FIRST_STRING_NAME && type <= LAST_NAME);
    if (pointsAtValue || type === ARRAY_BUFFER) return used + this.mark(this.firstChildOf(variable));
    if (type === ROOT || (type >= ARRAY && type <= LAST_FUNCTION)) {
      let child = this.firstChildOf(variable);
      // An overflow of the stack can leave a list with no end.
      for (let left = this.count; child && left > 0; child = this.nextSiblingOf(child), left--)
        used += this.mark(child);
    }
    return used;
  }

  private variableAt(address: number): number {
    return 1 + (address - this.build.addresses.variables) / BLOCK_BYTES;
  }

  private isUnmarked(variable: number): boolean {
    return variable > 0 && variable <= this.count && this.marks[variable] === 0;
  }

  private childrenOf(variable: number): number[] {
    const children: number[] = [];
    let child = this.firstChildOf(variable);
    for (; child && children.length < this.count; child = this.nextSiblingOf(child)) children.push(child);
    return children;
  }

  /** A name's own block holds four characters. */
  private shortNameOf(name: number): string {
    return this.bytes.toString("latin1", BLOCK_BYTES * (name - 1), BLOCK_BYTES * (name - 1) + 4);
  }

  private numberNamed(name: number): number {
    const value = this.firstChildOf(name);
    // A small one is kept in place of the reference.
    if (this.typeOf(name) < FIRST_STRING_NAME) return (value << 20) >> 20;
    return this.typeOf(value) === FLOAT ? this.bytes.readDoubleLE(BLOCK_BYTES * (value - 1)) : this.integerIn(value);
  }

  private dataBlocksOf(flatString: number): number {
    return Math.ceil((this.integerIn(flatString) >>> 0) / BLOCK_BYTES);
  }

  private integerIn(variable: number): number {
    return this.bytes.readInt32LE(BLOCK_BYTES * (variable - 1));
  }

  private byteOf(variable: number, offset: number): number {
    return this.bytes[BLOCK_BYTES * (variable - 1) + offset];
  }

  private typeOf(variable: number): number {
    return this.byteOf(variable, 11) & 63;
  }

  private nextSiblingOf(variable: number): number {
    return this.byteOf(variable, 4) | ((this.byteOf(variable, 5) & 15) << 8);
  }

  private firstChildOf(variable: number): number {
    return this.byteOf(variable, 7) | ((this.byteOf(variable, 8) & 15) << 8);
  }

  private lastChildOf(variable: number): number {
    return (this.byteOf(variable, 9) >> 4) | (this.byteOf(variable, 10) << 4);
  }
}
