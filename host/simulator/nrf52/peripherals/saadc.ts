import { Peripheral } from "./peripheral.js";

const [START, SAMPLE, STOP] = [0x000, 0x004, 0x008];
const [STARTED, ENDED, STOPPED] = [0x100, 0x104, 0x114];
const [INPUT, CONFIGURATION, RESOLUTION, RESULT_POINTER] = [0x510, 0x518, 0x5f0, 0x62c];
const GAINS = [1 / 6, 1 / 5, 1 / 4, 1 / 3, 1 / 2, 1, 2, 4];
const USES_SUPPLY_AS_REFERENCE = 1 << 12;
const REFERENCE_MILLIVOLTS = 600;
const SUPPLY_INPUT = 9;
/** Of the inputs from 1. */
const ANALOG_PINS = [2, 3, 4, 5, 28, 29, 30, 31];

/** The ADC's first channel, which is all that Espruino uses. */
export class Saadc extends Peripheral {
  private get inputMillivolts(): number {
    const { board, world, recorder } = this.chip.hardware;
    const supply = world.supplyMillivolts;
    if (this.get(INPUT) === SUPPLY_INPUT) return supply;
    const pin = ANALOG_PINS[this.get(INPUT) - 1];
    if (pin === board.pins.battery) return (supply * supply) / board.batteryFullScaleMillivolts!;
    recorder.violation(`D${pin} was measured, and is not the battery's`);
    return 0;
  }

  protected override startTask(task: number): void {
    if (task === START) this.raise(STARTED);
    else if (task === STOP) this.raise(STOPPED);
    else if (task === SAMPLE) this.sample();
    else super.startTask(task);
  }

  private sample(): void {
    const { memory, hardware } = this.chip;
    const configuration = this.get(CONFIGURATION);
    const reference =
      configuration & USES_SUPPLY_AS_REFERENCE ? hardware.world.supplyMillivolts / 4 : REFERENCE_MILLIVOLTS;
    const steps = 2 ** (8 + 2 * this.get(RESOLUTION));
    const share = (this.inputMillivolts * GAINS[(configuration >> 8) & 7]) / reference;
    memory.at(this.get(RESULT_POINTER), 2).writeInt16LE(Math.min(steps - 1, Math.round(share * steps)));
    this.raise(ENDED);
  }
}
