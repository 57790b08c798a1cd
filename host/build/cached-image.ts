import type { CustomLayout } from "../tags/custom-layout.js";
import type { Board } from "../target/boards.js";
import type { PanelData } from "../target/panels.js";
import { buildImage, type Image } from "./image.js";

/** The same as `buildImage` with no plugins. */
export function cachedImage(board: Board, panel: PanelData, layouts: CustomLayout[] = []): Promise<Image> {
  return buildImage(board, panel, [], layouts);
}
