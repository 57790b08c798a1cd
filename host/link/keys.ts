import { createHmac, randomBytes, timingSafeEqual } from "node:crypto";
import crc32 from "crc-32";
import { KEY_BLOCK_BYTES } from "../../firmware/link/format.js";

export const SHOP_KEY_BYTES = 32;
export const LABEL_ID = /^[0-9a-f]{8}$/;
const INNER_PAD = 0x36;
const OUTER_PAD = 0x5c;

/** What signs one label's frames and checks its reports. It shows no key when it is printed. */
export class LabelKey {
  readonly #key: Buffer;

  /** Without SHA-256 a label takes frames by wire alone, and a checksum stands for the signature. */
  constructor(
    shopKey: Buffer,
    readonly id: string,
    private readonly hasSha256: boolean = true,
  ) {
    if (shopKey.length !== SHOP_KEY_BYTES || !LABEL_ID.test(id)) throw new Error("not a shop's key and a label's id");
    this.#key = createHmac("sha256", shopKey).update(`shelfink label key 1 ${id}`).digest();
  }

  /** As a label stores it: HMAC's two padded blocks, which it would be slow to work out for itself. */
  get stored(): Buffer {
    const blockOf = (pad: number): number[] =>
      Array.from({ length: KEY_BLOCK_BYTES }, (_, at) => (this.#key[at] ?? 0) ^ pad);
    return Buffer.from([...blockOf(INNER_PAD), ...blockOf(OUTER_PAD)]);
  }

  sign(message: Buffer, length: number): Buffer {
    const whole = this.hasSha256
      ? createHmac("sha256", this.#key).update(message).digest()
      : Buffer.from(String(crc32.buf(Buffer.concat([this.stored, message])) >>> 0).padEnd(length));
    return whole.subarray(0, length);
  }

  /** Whether the last `length` bytes are the signature of the rest. */
  hasSigned(signed: Buffer, length: number): boolean {
    if (signed.length <= length) return false;
    return timingSafeEqual(signed.subarray(-length), this.sign(signed.subarray(0, -length), length));
  }
}

export function newShopKey(): Buffer {
  return randomBytes(SHOP_KEY_BYTES);
}

export function newLabelId(): string {
  return randomBytes(4).toString("hex");
}
