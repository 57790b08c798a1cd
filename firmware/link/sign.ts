import { hasSha256 } from "shelfink:target";
import { journal } from "../memory.js";
import { KEY_BLOCK_BYTES } from "./format.js";

/** Makes a checksum as long as the longest signature. */
const PADDING = "               ";

/** The first bytes of HMAC-SHA-256. The key is stored as its two padded blocks. */
export function sign(message: string, length: number): string {
  const key = journal.saved.labelKey || "";
  if (!hasSha256) return (E.CRC32(key + message) + PADDING).slice(0, length);
  const hash = require("crypto").SHA256;
  // Espruino would copy any other kind of string onto the stack.
  const inner = hash(E.toFlatString(key.slice(0, KEY_BLOCK_BYTES), message));
  return E.toString(hash([key.slice(KEY_BLOCK_BYTES), inner])).slice(0, length);
}
