export const LM75_TEMPERATURE = 0;
export const LM75_CONFIGURATION = 1;
export const LM75_SHUT_DOWN = 0x01;
/** The longest that any maker's LM75 takes. */
export const LM75_CONVERSION_MS = 300;

/** Two bytes: signed whole degrees, then sixteenths in the upper half. Both controllers use the LM75's format. */
export function toCelsius(bytes: ArrayLike<number>): number {
  return (bytes[0] ^ 0x80) - 0x80 + (bytes[1] >> 4) / 16;
}
