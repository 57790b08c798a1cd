import { roomForImage, roomForState } from "../../build/boot-files.js";
import type { Image } from "../../build/image.js";
import { ShelfinkError } from "../../errors.js";
import type { Board } from "../../target/boards.js";
import { requireBuild } from "./espruino/build.js";
import { STORAGE_BYTES } from "./memory.js";
import { RX_PIN, TX_PIN } from "./serial-adapter.js";

function refuse({ id }: Board, reason: string): never {
  throw new ShelfinkError(`the nrf52 engine is an MDBT42Q, and cannot stand for ${id}: ${reason}; use another engine`);
}

function fitsStorage(image: Image, statePages: number): boolean {
  return roomForImage(image) + roomForState(statePages) <= STORAGE_BYTES;
}

/** Fails unless the engine can stand for this board, and has Espruino's build. */
export function requireChipFor(board: Board): void {
  const usesConsolePin = Object.values(board.pins).some((pin) => pin === RX_PIN || pin === TX_PIN);
  if (board.chip !== "nrf52832") refuse(board, `its chip is an ${board.chip}`);
  if (board.invertedPins.length > 0) refuse(board, "its own build of Espruino inverts pins");
  if (usesConsolePin) refuse(board, "it uses D6 or D8, the console's pins");
  if (board.storageBytes < STORAGE_BYTES) refuse(board, `it has less than ${STORAGE_BYTES} bytes of Storage`);
  requireBuild();
}

/** The image as it goes into the chip's Storage. One made for more room loses its bench file, unless the state keeps two pages. */
export function fitToChip(image: Image): Image {
  const { board, bench } = image;
  requireChipFor(board);
  if (board.storageBytes === STORAGE_BYTES) return image;
  if (!fitsStorage({ ...image, bench: undefined }, 1))
    refuse(board, `its image needs over ${STORAGE_BYTES} bytes of Storage`);
  return {
    ...image,
    bench: fitsStorage(image, 2) ? bench : undefined,
    board: { ...board, storageBytes: STORAGE_BYTES },
  };
}
