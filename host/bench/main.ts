// `npm run bench`: Storage, RAM and current against the budgets of an nRF52832 label. It fails if one is passed.
import { buildImage, type Image } from "../build/image.js";
import { describeEnergy } from "../cli/energy-table.js";
import { tellFailure } from "../cli/messages.js";
import { fontFilesFor, isLarge } from "../fonts/font-sets.js";
import { findInterpreter } from "../simulator/engines/interpreter.js";
import { boardIds, loadBoard } from "../target/boards.js";
import { loadPanel, panelIds, type PanelData } from "../target/panels.js";
import { liveDays } from "./life.js";
import { EVERY_OPTION } from "./loads.js";
import { peakOfSchedules, peakOfSelfTest, peakOfTags } from "./memory.js";

const STORAGE_BUDGET_BYTES = 28 * 1024;
const SMALL_FONTS_BUDGET_BYTES = 7 * 1024;
const RAM_BUDGET_BLOCKS = 2000;
const CURRENT_BUDGET_MICROAMPS = 11;
const YEAR_BUDGET_SECONDS = 60;

const hasInterpreter = findInterpreter() !== undefined;

async function largestImage(panel: PanelData): Promise<Image> {
  const boards = boardIds().map((id) => loadBoard(id));
  const images = [];
  for (const board of boards.filter(({ chip }) => chip.startsWith("nrf52")))
    images.push(await buildImage(board, panel));
  return images.sort((a, b) => b.storageBytes - a.storageBytes)[0];
}

const year = await liveDays("mdbt42q", "e0213a189", 365);
console.log(`mdbt42q with e0213a189, simulated in ${year.seconds.toFixed(0)} s`);
console.log(describeEnergy(year, loadBoard("mdbt42q")));
if (year.averageMicroamps! > CURRENT_BUDGET_MICROAMPS)
  tellFailure(`the current is over ${CURRENT_BUDGET_MICROAMPS} µA`);
if (year.seconds > YEAR_BUDGET_SECONDS) tellFailure(`a year took over ${YEAR_BUDGET_SECONDS} s to simulate`);

const rows: Record<string, object> = {};
for (const panel of panelIds().map(loadPanel)) {
  const partial = !(panel.hasRed && panel.controller === "ssd1680");
  const plain = await largestImage(panel);
  const full = await buildImage(loadBoard("mdbt42q", { ...EVERY_OPTION, partial }), panel);
  const peaks = hasInterpreter
    ? {
        blocks: await peakOfTags(plain),
        "blocks, every option": await peakOfTags(full),
        "blocks, schedules": await peakOfSchedules({ ...full, bench: undefined }),
        "blocks, self-test": await peakOfSelfTest(full),
      }
    : {};
  const fontBytes = [...new Set(Object.values(fontFilesFor(panel)))].join("").length;
  if (!isLarge(panel) && fontBytes > SMALL_FONTS_BUDGET_BYTES) tellFailure(`the fonts of ${panel.id} are over budget`);
  rows[panel.id] = {
    fonts: fontBytes,
    bytes: plain.storageBytes,
    "bytes, every option": full.storageBytes,
    "bench file": full.bench!.storageBytes,
    ...peaks,
  };
  const isOver = Math.max(plain.storageBytes, full.storageBytes) > STORAGE_BUDGET_BYTES;
  if (isOver || Math.max(...Object.values(peaks)) > RAM_BUDGET_BLOCKS) tellFailure(`${panel.id} is over budget`);
}
console.log(`Budgets: ${STORAGE_BUDGET_BYTES} bytes of Storage for an image, and ${RAM_BUDGET_BLOCKS} blocks of RAM`);
console.table(rows);
if (!hasInterpreter) console.log("RAM skipped: no espruino-linux");
