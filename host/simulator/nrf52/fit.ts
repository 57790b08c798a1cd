import { roomForImage, roomForState } from "../../build/boot-files.js";
import type { Image } from "../../build/image.js";
import { ShelfinkError } from "../../errors.js";
import { STORAGE_BYTES } from "./memory.js";
import { RX_PIN, TX_PIN } from "./serial-adapter.js";

function objection(image: Image): string | undefined {
  const { chip, invertedPins, storageBytes, pins } = image.board;
  if (chip !== "nrf52832") return `its chip is an ${chip}`;
  if (invertedPins.length > 0) return "its own build of Espruino inverts pins";
  if (Object.values(pins).some((pin) => pin === RX_PIN || pin === TX_PIN))
    return "it uses D6 or D8, the console's pins";
  if (storageBytes < STORAGE_BYTES) return `it has less than ${STORAGE_BYTES} bytes of Storage`;
  if (roomForImage({ ...image, bench: undefined }) + roomForState(1) > STORAGE_BYTES) {
    return `its image does not fit ${STORAGE_BYTES} bytes of Storage`;
  }
}

/** The image as it goes into the chip's Storage. One made for more room loses its bench file, unless that fits too. */
export function fitToChip(image: Image): Image {
  const { board } = image;
  const reason = objection(image);
  if (reason) {
    throw new ShelfinkError(
      `the nrf52 engine is an MDBT42Q, and cannot stand for ${board.id}: ${reason}; use another engine`,
    );
  }
  if (board.storageBytes === STORAGE_BYTES) return image;
  const bench = roomForImage(image) + roomForState(1) <= STORAGE_BYTES ? image.bench : undefined;
  return { ...image, bench, board: { ...board, storageBytes: STORAGE_BYTES } };
}
