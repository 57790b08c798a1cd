import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeImage } from "../../build/image.js";
import { BuiltFile, sourcesOf } from "../../build/stack-trace.js";
import type { SimulatedLabel } from "../simulated-label.js";
import type { Storage } from "../mcu/storage.js";

/** As in Espruino's own stack traces. */
function placeOf(address: number | undefined, storage: Storage): string {
  const name = address === undefined ? undefined : storage.fileAt(address);
  if (!name) return "typed code";
  const lines = storage
    .read(name)!
    .toString("latin1", 0, address! - storage.addressOf(name))
    .split("\n");
  return `${name}:${lines.length}:${lines.at(-1)!.length + 1}`;
}

/** The JavaScript calls that left a chip the least stack, innermost first, with the bytes that were free in each. */
export function describeDeepestStack({ chip, image, hardware }: SimulatedLabel): string[] {
  const { gauges } = chip!;
  const folder = mkdtempSync(join(tmpdir(), "shelfink-"));
  try {
    writeImage(image, folder);
    return gauges.deepestFrames.map(({ codeAddress, stackAddress }) => {
      const place = placeOf(codeAddress, hardware.storage);
      const source = sourcesOf(place, (name) => new BuiltFile(folder, name));
      return `${String(gauges.freeStackAt(stackAddress)).padStart(5)}  ${place}${source}`;
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
