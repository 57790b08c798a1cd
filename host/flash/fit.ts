import { roomForImage, roomForState } from "../build/boot-files.js";
import type { Image } from "../build/image.js";
import { ShelfinkError } from "../errors.js";
import type { Board } from "../target/boards.js";

const SAFE_PAGES = 2;

/**
 * The image with the most bench calls that leave the state two pages of `room`. With `needsAllCalls` one page will do.
 * `advice` ends the message if nothing fits.
 */
export async function fittingImage(
  build: (benchCalls: Board["benchCalls"]) => Promise<Image>,
  { benchCalls }: Board,
  room: number,
  needsAllCalls: boolean,
  advice: string,
): Promise<Image> {
  const shortfall = (image: Image): number => roomForImage(image) + roomForState(needsAllCalls ? 1 : SAFE_PAGES) - room;
  let image = await build(needsAllCalls ? "all" : benchCalls);
  if (!needsAllCalls) {
    if (shortfall(image) > 0 && benchCalls === "all") image = await build("basic");
    if (shortfall(image) > 0) image = { ...image, bench: undefined };
  }
  if (shortfall(image) <= 0) return image;
  throw new ShelfinkError(
    `the board's Storage is ${shortfall(image)} bytes short for the image and its state${advice}`,
  );
}
