export function readChipTemperature(): number | undefined {
  const celsius = E.getTemperature();
  // It is NaN when the Bluetooth stack refuses.
  return celsius == celsius ? celsius : undefined;
}
