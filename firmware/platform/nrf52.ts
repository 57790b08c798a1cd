export function readChipTemperature(): number | undefined {
  const celsius = E.getTemperature();
  // It is NaN when the Bluetooth stack refuses.
  return celsius == celsius ? celsius : undefined;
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

// Espruino idles on the low-power timer by itself, and the REPL stays open meanwhile.
export function startChip(): void {}
export function sleepFor(): void {}
export function stayAwake(): void {}
