import { ShelfinkError } from "../errors.js";

/**
 * 2v26 is the first with all the tokens of an image. On an ESP32 it crashes at each evaluation packet, and cannot watch
 * the pins that the boards use.
 */
export function leastVersion(isEsp32: boolean): string {
  return isEsp32 ? "2v27" : "2v26";
}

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
  const least = leastVersion(isEsp32);
  if (versionNumber(version) >= versionNumber(least)) return;
  throw new ShelfinkError(`the board has Espruino ${version}: update it to ${least} or newer`);
}
