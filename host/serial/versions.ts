import { ShelfinkError } from "../errors.js";

/** The first with all the tokens of an image. */
export const LEAST_VERSION = "2v26";
/** 2v26 reads through a null pointer at each evaluation packet. That crashes an ESP32, while an nRF52 has flash there. */
const LEAST_ESP32_VERSION = "2v27";

/** What a board says of itself when it is greeted. */
export interface Espruino {
  version: string;
  isEsp32: boolean;
}

/** Turns "2v26.14" into a number that sorts. */
export function versionNumber(version: string): number {
  const [, major, minor] = /^(\d+)v(\d+)/.exec(version) ?? [];
  return 1000 * Number(major) + Number(minor);
}

/** Fails unless the board can run an image and be driven by packets. */
export function requireVersion({ version, isEsp32 }: Espruino): void {
  const least = isEsp32 ? LEAST_ESP32_VERSION : LEAST_VERSION;
  if (versionNumber(version) >= versionNumber(least)) return;
  throw new ShelfinkError(`the board has Espruino ${version}: update it to ${least} or newer`);
}
