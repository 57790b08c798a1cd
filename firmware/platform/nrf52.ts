import { followsAdapter } from "shelfink:target";
import { followAdapter } from "./nrf52-console.js";

/** Of the peripheral that Espruino calls SPI1. */
const SPIM0_ENABLE = 0x40003500;

export function readChipTemperature(): number | undefined {
  const celsius = E.getTemperature();
  // It is NaN when the Bluetooth stack refuses.
  return isNaN(celsius) ? undefined : celsius;
}

/** The CPU draws more than a small panel does, so this is the cell's voltage under load. */
export function readBatteryMillivolts(): number {
  return Math.round(1000 * E.getAnalogVRef());
}

export function flashAddressOf(file: string): number {
  return E.getAddressOf(file, true);
}

export function isColdStart(): boolean {
  return true;
}

export function closeRadio(): void {
  NRF.setServices({}, { uart: false });
  NRF.sleep();
}

/** Nordic allows its pins to change only while it is disabled, and Espruino never disables it. */
export function stopHardwareSpi(): void {
  poke32(SPIM0_ENABLE, 0);
}

export function startChip(): void {
  if (followsAdapter) followAdapter();
}

// Espruino idles on the low-power timer by itself, and the REPL stays open meanwhile.
export function sleepFor(): void {}
export function stayAwake(): void {}
