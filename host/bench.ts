// `npm run bench`: Storage and RAM against the budgets of an nRF52832 label. It fails if one is passed.
import type { Tag } from "../firmware/api.js";
import { buildImage, type Image } from "./build/image.js";
import { tagOf } from "./catalog/tag.js";
import { readCatalogAloud, tellFailure } from "./cli/messages.js";
import { ownPath } from "./files.js";
import { showCommand } from "./repl-text.js";
import { findInterpreter } from "./simulator/engines/interpreter.js";
import { SimulatedLabel } from "./simulator/simulated-label.js";
import { boardIds, loadBoard } from "./target/boards.js";
import { loadPanel, panelIds, type PanelData } from "./target/panels.js";

const STORAGE_BUDGET_BYTES = 28 * 1024;
const RAM_BUDGET_BLOCKS = 2000;

/** The longest name, in characters of three bytes, with a price in three parts. */
const HEAVIEST_TAG: Tag = {
  name: "€…".repeat(100),
  price: "CHF 88.88 net",
  unitPrice: "CHF 888.88/kg",
  barcode: "2088888888888",
};

/** Everything that adds code to an image or RAM to an update. */
const EVERY_OPTION = {
  spiWires: 3,
  pins: { cs: "D14", dc: "D15", rst: "D16", busy: "D17", sck: "D19", mosi: "D20", bs: "D3", power: "D4" },
  sensor: ["lm75", "panel-lm75"],
  driveMillivolts: [20000, 15000, -15000, 5000],
  vcomMillivolts: -2000,
};

const { products } = readCatalogAloud(ownPath("examples", "products.csv"), {});
const heaviestPair = [HEAVIEST_TAG, { ...HEAVIEST_TAG, price: "CHF 18.88 net" }];
const showEveryTag = [...products.map((product) => tagOf(product)), ...heaviestPair].map((tag) => showCommand(tag));
const hasInterpreter = findInterpreter() !== undefined;

/** The peak over some lines typed one after another. */
async function peakBlocks(image: Image, lines: string[]): Promise<number> {
  const label = await SimulatedLabel.boot(image, "espruino");
  try {
    for (const line of lines) {
      await label.type(line);
      await label.settle();
    }
    const failures = label.output.filter((line) => /failed/i.test(line));
    [...failures, ...label.uncaught, ...label.violations].forEach(tellFailure);
    return label.peakBlocks!;
  } finally {
    await label.close();
  }
}

async function largestImage(panel: PanelData): Promise<Image> {
  const boards = boardIds().map((id) => loadBoard(id));
  const images = [];
  for (const board of boards.filter(({ chip }) => chip.startsWith("nrf52")))
    images.push(await buildImage(board, panel));
  return images.sort((a, b) => b.storageBytes - a.storageBytes)[0];
}

const rows: Record<string, object> = {};
for (const panel of panelIds().map(loadPanel)) {
  const partial = !(panel.hasRed && panel.controller === "ssd1680");
  const plain = await largestImage(panel);
  const full = await buildImage(loadBoard("mdbt42q", { ...EVERY_OPTION, partial }), panel);
  const peaks = hasInterpreter
    ? {
        blocks: await peakBlocks(plain, showEveryTag),
        "blocks, every option": await peakBlocks(full, showEveryTag),
        "blocks, self-test": await peakBlocks(full, ["label.set({rotation: 180})", "label.selfTest()"]),
      }
    : {};
  rows[panel.id] = {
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
