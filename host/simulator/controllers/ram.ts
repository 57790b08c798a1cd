import { createHash } from "node:crypto";

/** Bytes that look random and are the same on every run. */
export function noise(length: number, seed: string): Uint8Array {
  return createHash("shake128", { outputLength: length }).update(seed).digest();
}

/** A plane of display RAM. It starts as noise, and knows which bytes have been written since. */
export class Ram {
  private readonly bytes: Uint8Array;
  private readonly written: Uint8Array;

  constructor(
    private readonly name: string,
    length: number,
  ) {
    this.bytes = noise(length, name);
    this.written = new Uint8Array(length);
  }

  lose(): void {
    this.bytes.set(noise(this.bytes.length, this.name));
    this.written.fill(0);
  }

  write(address: number, byte: number): void {
    this.bytes[address] = byte;
    this.written[address] = 1;
  }

  byte(address: number): number {
    return this.bytes[address];
  }

  /** Bits count from the most significant of byte 0. */
  bit(index: number): number {
    return (this.bytes[index >> 3] >> (7 - (index & 7))) & 1;
  }

  isWritten(bitIndex: number): boolean {
    return this.written[bitIndex >> 3] === 1;
  }
}
