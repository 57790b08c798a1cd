import { PAGE_BYTES } from "../../../firmware/state/page.js";
import { BOOTLOADER_START, FLASH_BYTES } from "./memory.js";

export const FACTORY_START = 0x10000000;
/** The start-up code reads the chip's revision there, to choose its workarounds. */
export const ROM_TABLE_START = 0xf0000000;
const RESET_PIN = 21;

/** FICR, which describes the chip, and then UICR as Espruino's bootloader leaves it. */
export function factoryPages(serial: number): Buffer {
  const pages = Buffer.alloc(2 * PAGE_BYTES, 0xff);
  const put = (offset: number, ...words: number[]): void =>
    words.forEach((word, index) => pages.writeUInt32LE(word, offset + 4 * index));
  put(0x010, PAGE_BYTES, FLASH_BYTES / PAGE_BYTES);
  put(0x060, serial, 0x9abcdef0);
  // The Bluetooth address.
  put(0x0a4, 0x44332211, 0x2655);
  put(0x1014, BOOTLOADER_START);
  put(0x1200, RESET_PIN, RESET_PIN);
  return pages;
}
