import { BENCH_FILE } from "../build/bench-chunk.js";
import { buildImage, storageByPart, writeImage } from "../build/image.js";
import { loadBoard, type Board } from "../target/boards.js";
import { loadPanel, type PanelData } from "../target/panels.js";

export interface BuildOptions {
  board: string;
  panel: string;
  out: string;
  sensor?: string;
  rotation?: number;
}

/** The flags replace what the board file says. */
export function loadTarget({ board, panel, sensor, rotation }: BuildOptions): [Board, PanelData] {
  return [loadBoard(board, { sensor, rotation }), loadPanel(panel)];
}

export async function build(options: BuildOptions & { json?: boolean }): Promise<void> {
  const image = await buildImage(...loadTarget(options));
  writeImage(image, options.out);
  const { board, panel, storageBytes } = image;
  const benchBytes = image.bench!.storageBytes;
  const parts = storageByPart(image);
  if (options.json) {
    const summary = {
      board: board.id,
      panel: panel.id,
      storageBytes,
      storageLimit: board.storageBytes,
      parts,
      benchBytes,
    };
    return console.log(JSON.stringify(summary, null, 2));
  }
  console.log(`${board.id} with ${panel.id}, written to ${options.out}`);
  for (const [part, bytes] of Object.entries(parts)) console.log(`${String(bytes).padStart(7)}  ${part}`);
  console.log(`${String(storageBytes).padStart(7)}  bytes in all, of ${board.storageBytes} in Storage`);
  console.log(`${String(benchBytes).padStart(7)}  more with the optional ${BENCH_FILE}`);
}
