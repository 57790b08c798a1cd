import { buildImage, type Image } from "../build/image.js";
import { tellFailure } from "../cli/messages.js";
import { fontFilesFor, isLarge } from "../fonts/font-sets.js";
import { boardIds, loadBoard } from "../target/boards.js";
import type { PanelData } from "../target/panels.js";
import { EVERY_OPTION } from "./loads.js";
import { peakOfFrames, peakOfSchedules, peakOfSelfTest, peakOfTags } from "./memory.js";
import type { Score } from "./scores.js";

const SMALL_FONTS_BUDGET_BYTES = 7 * 1024;

async function largestImage(panel: PanelData): Promise<Image> {
  const boards = boardIds().map((id) => loadBoard(id));
  const images = [];
  for (const board of boards.filter(({ chip }) => chip.startsWith("nrf52")))
    images.push(await buildImage(board, panel));
  return images.sort((a, b) => b.storageBytes - a.storageBytes)[0];
}

async function peaksOf(plain: Image, full: Image): Promise<Record<string, number>> {
  const inShop = { ...full, bench: undefined };
  const [typed, everyOption] = await Promise.all([peakOfTags(plain), peakOfTags(full)]);
  const [frames, schedules] = await Promise.all([peakOfFrames(inShop), peakOfSchedules(inShop)]);
  return { plain: typed, "every option": everyOption, frames, schedules, "self-test": await peakOfSelfTest(full) };
}

/** Storage and, with `measuresRam`, RAM. It prints a table of each by panel. */
export async function scoreRoom(panels: PanelData[], measuresRam: boolean): Promise<Score[]> {
  const bytes: Record<string, Record<string, number>> = {};
  const blocks: typeof bytes = {};
  for (const panel of panels) {
    const partial = !(panel.hasRed && panel.controller === "ssd1680");
    const plain = await largestImage(panel);
    const full = await buildImage(loadBoard("mdbt42q", { ...EVERY_OPTION, partial }), panel);
    const fonts = [...new Set(Object.values(fontFilesFor(panel)))].join("").length;
    if (!isLarge(panel) && fonts > SMALL_FONTS_BUDGET_BYTES) tellFailure(`the fonts of ${panel.id} are over budget`);
    const bench = full.bench!.storageBytes;
    bytes[panel.id] = { plain: plain.storageBytes, "every option": full.storageBytes, fonts, "bench file": bench };
    if (measuresRam) blocks[panel.id] = await peaksOf(plain, full);
  }
  const mostOf = (table: typeof bytes): number[] => [Math.max(...Object.values(table).flatMap(Object.values))];
  console.log("Bytes of Storage");
  console.table(bytes);
  const storage = { results: mostOf(bytes), beside: "40960 on the chip", mustReach: 28 * 1024, aim: 20 * 1024 };
  const scores = [{ measure: "Bytes of Storage", ...storage }];
  if (!measuresRam) return scores;
  console.log("Peak blocks of RAM");
  console.table(blocks);
  const ram = { results: mostOf(blocks), beside: "2630 on the chip", mustReach: 2000, aim: 1500 };
  return [...scores, { measure: "Blocks of RAM", ...ram }];
}
