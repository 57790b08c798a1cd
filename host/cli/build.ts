import { buildImage, storageByPart, writeImage } from "../build/image.js";
import { loadBoard } from "../target/boards.js";
import { loadPanel } from "../target/panels.js";

export async function build(options: { board: string; panel: string; out: string; json?: boolean }): Promise<void> {
  const image = await buildImage(loadBoard(options.board), loadPanel(options.panel));
  writeImage(image, options.out);
  const { board, panel, storageBytes } = image;
  const parts = storageByPart(image);
  if (options.json) {
    const summary = { board: board.id, panel: panel.id, storageBytes, storageLimit: board.storageBytes, parts };
    return console.log(JSON.stringify(summary, null, 2));
  }
  console.log(`${board.id} with ${panel.id}, written to ${options.out}`);
  for (const [part, bytes] of Object.entries(parts)) console.log(`${String(bytes).padStart(7)}  ${part}`);
  console.log(`${String(storageBytes).padStart(7)}  bytes in all, of ${board.storageBytes} in Storage`);
}
