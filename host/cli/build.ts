import { DIAGNOSTICS_FILE } from "../build/diagnostics-file.js";
import { roomForImage } from "../build/boot-files.js";
import { buildImage, statePagesIn, storageByPart, writeImage, type Image } from "../build/image.js";
import { loadLayouts } from "../tags/custom-layout.js";
import { loadBoard } from "../target/boards.js";
import { floatingLineWarnings } from "../target/floating-lines.js";
import { loadPanel } from "../target/panels.js";
import { tell } from "./messages.js";

export interface BuildOptions {
  board: string;
  panel: string;
  out: string;
  sensor?: string;
  rotation?: number;
  layout?: string[];
}

/** What an image is built from. The flags replace what the board file says. */
export async function loadTarget(
  flags: Omit<BuildOptions, "out">,
): Promise<Pick<Image, "board" | "panel" | "layouts">> {
  const { board, panel, sensor, rotation, layout } = flags;
  return { board: loadBoard(board, { sensor, rotation }), panel: loadPanel(panel), layouts: await loadLayouts(layout) };
}

/** Builds an image, and fails if one of the user's layouts is too deep for its chip. */
export async function buildForLabel({
  board,
  panel,
  layouts,
}: Pick<Image, "board" | "panel" | "layouts">): Promise<Image> {
  const image = await buildImage(board, panel, [], layouts);
  // Only then is the simulator worth loading.
  if (layouts.length > 0) await (await import("../simulator/stack/check-layouts.js")).requireShallowLayouts(image);
  return image;
}

export async function build(options: BuildOptions & { json?: boolean }): Promise<void> {
  const { board, panel, layouts } = await loadTarget(options);
  const image = await buildForLabel({ board, panel, layouts });
  writeImage(image, options.out);
  for (const warning of floatingLineWarnings(board)) tell(`warning: ${warning}`);
  const { storageBytes } = image;
  const benchBytes = image.bench!.storageBytes;
  const parts = storageByPart(image);
  const statePages = statePagesIn(board.storageBytes - roomForImage({ ...image, bench: undefined }));
  const statePagesWithBench = statePagesIn(board.storageBytes - roomForImage(image));
  if (options.json) {
    const summary = {
      board: board.id,
      panel: panel.id,
      storageBytes,
      storageLimit: board.storageBytes,
      parts,
      benchBytes,
      statePages,
      statePagesWithBench,
    };
    return console.log(JSON.stringify(summary, null, 2));
  }
  console.log(`${board.id} with ${panel.id}, written to ${options.out}`);
  for (const [part, bytes] of Object.entries(parts)) console.log(`${String(bytes).padStart(7)}  ${part}`);
  console.log(`${String(storageBytes).padStart(7)}  bytes in all, of ${board.storageBytes} in Storage`);
  console.log(`${String(benchBytes).padStart(7)}  more with the optional ${DIAGNOSTICS_FILE}`);
  console.log(
    `Flash pages for the state: ${statePages}, or ${statePagesWithBench} with ${DIAGNOSTICS_FILE}. It needs 2 to be safe from a power cut`,
  );
  console.log("shelfink flash puts an image on a board. For Espruino's own tools, send load.js or load-bench.js");
}
