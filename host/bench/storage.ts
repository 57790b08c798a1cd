import { roomForImage, roomForState } from "../build/boot-files.js";
import { buildImage } from "../build/image.js";
import { tellFailure } from "../cli/messages.js";
import { fontFilesFor, isLarge } from "../fonts/font-sets.js";
import { STORAGE_BYTES } from "../simulator/nrf52/memory.js";
import { boardIds, loadBoard } from "../target/boards.js";
import type { PanelData } from "../target/panels.js";
import { withEveryOption } from "./loads.js";
import type { Score } from "./scores.js";
import { inThread } from "./threads.js";

const SMALL_FONTS_BUDGET_BYTES = 7 * 1024;
const SAFE_PAGES = 2;

type Column = "image" | "with basic calls and state" | "every option" | "with state" | "fonts";

/** The first two are of whichever built-in nRF52 board needs most. */
export async function measureStorage(panel: PanelData): Promise<Record<Column, number>> {
  const boards = boardIds().map((id) => loadBoard(id, { benchCalls: "basic" }));
  const images = [];
  for (const board of boards.filter(({ chip }) => chip.startsWith("nrf52")))
    images.push(await buildImage(board, panel));
  const [plain] = images.sort((a, b) => roomForImage(b) - roomForImage(a));
  const full = await buildImage(withEveryOption(panel), panel);
  return {
    image: plain.storageBytes,
    "with basic calls and state": roomForImage(plain) + roomForState(SAFE_PAGES),
    "every option": full.storageBytes,
    "with state": roomForImage({ ...full, bench: undefined }) + roomForState(SAFE_PAGES),
    fonts: [...new Set(Object.values(fontFilesFor(panel)))].join("").length,
  };
}

/** It prints a table by panel. */
export async function scoreStorage(panels: PanelData[]): Promise<Score[]> {
  const rows = await Promise.all(panels.map((panel) => inThread(import.meta.url, measureStorage, panel)));
  console.log("Bytes of Storage");
  console.table(Object.fromEntries(panels.map(({ id }, index) => [id, rows[index]])));
  for (const [index, panel] of panels.entries()) {
    if (!isLarge(panel) && rows[index].fonts > SMALL_FONTS_BUDGET_BYTES)
      tellFailure(`the fonts of ${panel.id} are over budget`);
  }
  const mostOf = (column: Column): number => Math.max(...rows.map((row) => row[column]));
  const scoreOf = (name: string, all: Column, image: Column): Score => ({
    measure: `Bytes of Storage, ${name}`,
    results: [mostOf(all)],
    beside: `the image takes ${mostOf(image)}`,
    mustReach: STORAGE_BYTES,
  });
  return [
    scoreOf("as flashed", "with basic calls and state", "image"),
    scoreOf("every option", "with state", "every option"),
  ];
}
