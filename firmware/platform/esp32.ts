/** What chips without the sensor give. */
const NO_READING = 128;

export function readChipTemperature(): number | undefined {
  // Espruino passes on the chip's own value, which is in °F.
  const fahrenheit = E.getTemperature();
  return fahrenheit == NO_READING ? undefined : Math.round(((fahrenheit - 32) * 5) / 9);
}
