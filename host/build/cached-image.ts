import { cachedAsync } from "../cache/cache.js";
import type { CustomLayout } from "../tags/custom-layout.js";
import type { Board } from "../target/boards.js";
import type { PanelData } from "../target/panels.js";
import { firmwareSources } from "./compile-firmware.js";
import { buildImage, type Image } from "./image.js";

/** What `buildImage` gives, at once if it has been built before. */
export async function cachedImage(board: Board, panel: PanelData, layouts: CustomLayout[] = []): Promise<Image> {
  const image = await cachedAsync(
    import.meta.url,
    () => [firmwareSources(), board, panel, layouts],
    // A layout holds a function, which cannot be stored.
    async () => ({ ...(await buildImage(board, panel, [], layouts)), layouts: [] }),
  );
  return { ...image, board, panel, layouts };
}
