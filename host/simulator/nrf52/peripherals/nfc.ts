import { Peripheral } from "./peripheral.js";

const DISABLE = 0x004;

/** A label has no use for NFC, but Espruino's `reset()` disables it. */
export class Nfc extends Peripheral {
  protected override startTask(task: number): void {
    if (task !== DISABLE) super.startTask(task);
  }
}
