import type { Halt } from "../../mcu/chip.js";
import { Peripheral, type Surroundings } from "./peripheral.js";

const [START_FAST, STOP_FAST, START_SLOW] = [0x000, 0x004, 0x008];
const [FAST_STARTED, SLOW_STARTED] = [0x100, 0x104];
const RESET_REASON = 0x400;
const REASONS: Partial<Record<Halt, number>> = { watchdog: 2, reboot: 4 };

/** CLOCK and POWER, which share an id. The oscillators start at once. */
export class ClockControl extends Peripheral {
  private isCrystalOn = false;

  constructor(chip: Surroundings, lastHalt: Halt) {
    super(0, "HFXO", chip);
    this.set(RESET_REASON, REASONS[lastHalt] ?? 0);
  }

  override get isOn(): boolean {
    return this.isCrystalOn;
  }

  protected override startTask(task: number): void {
    if (task === START_FAST || task === STOP_FAST) this.isCrystalOn = task === START_FAST;
    if (task === START_FAST) this.raise(FAST_STARTED);
    if (task === START_SLOW) this.raise(SLOW_STARTED);
  }
}
