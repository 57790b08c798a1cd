import { PAGE_BYTES } from "../../../../firmware/state/page.js";
import type { PowerStep } from "../../board/fuse.js";
import { BOOTLOADER_START, STORAGE_BYTES, STORAGE_START } from "../memory.js";
import type { Surroundings } from "../peripherals/peripheral.js";
import { ERROR, type Calls } from "./calls.js";

// The CPU is halted for these times.
const WORD_MS = 0.068;
const PAGE_MS = 85;

/** `onDone` tells Espruino that the work has ended. */
export function flashCalls(chip: Surroundings, onDone: () => void): Calls {
  const { memory, hardware } = chip;
  const { storage, fuse, clock, recorder } = hardware;

  function change(
    address: number,
    step: PowerStep,
    milliseconds: number,
    inStorage: (at: number, progress: number) => void,
    above: () => void,
  ): void {
    if (address < STORAGE_START || address >= BOOTLOADER_START) recorder.violation(`a ${step} in Espruino's own code`);
    else if (address >= STORAGE_START + STORAGE_BYTES) above();
    else inStorage(address - STORAGE_START, chip.losesPowerAt(step) ? fuse.progress : 1);
    clock.advance(milliseconds);
    onDone();
  }

  return {
    0x28: function pageErase(page) {
      const address = page * PAGE_BYTES;
      const erase = (at: number, progress: number): void => storage.eraseAt(at, progress);
      change(address, "flash erase", PAGE_MS, erase, () => memory.at(address, PAGE_BYTES).fill(0xff));
    },
    0x29: function write(address, source, words) {
      if ((address | source) & 3) return ERROR.badAddress;
      if (words === 0 || 4 * words > PAGE_BYTES) return ERROR.badLength;
      const bytes = Uint8Array.from(memory.at(source, 4 * words));
      const program = (at: number, progress: number): void => storage.writeAt(at, bytes, progress);
      change(address, "flash write", words * WORD_MS, program, () => {
        const target = memory.at(address, bytes.length);
        bytes.forEach((byte, index) => (target[index] &= byte));
      });
    },
  };
}
