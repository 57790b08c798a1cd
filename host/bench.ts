// `npm run bench`: Storage and RAM against the budgets of an nRF52832 label. It fails if one is passed.
import type { Tag } from "../firmware/api.js";
import { buildImage, type Image } from "./build/image.js";
import { tagOf } from "./catalog/tag.js";
import { readCatalogAloud, tellFailure } from "./cli/messages.js";
import { ownPath } from "./files.js";
import { fontFilesFor, isLarge } from "./fonts/font-sets.js";
import { showCommand } from "./repl-text.js";
import { findInterpreter } from "./simulator/engines/interpreter.js";
import { SimulatedLabel } from "./simulator/simulated-label.js";
import { prepareTag } from "./tags/prepare.js";
import { boardIds, loadBoard } from "./target/boards.js";
import { loadPanel, panelIds, type PanelData } from "./target/panels.js";

const STORAGE_BUDGET_BYTES = 28 * 1024;
const SMALL_FONTS_BUDGET_BYTES = 7 * 1024;
const RAM_BUDGET_BLOCKS = 2000;

const LONG_NAME = "€…".repeat(100);
const PANGRAM = "Съешь же ещё этих мягких французских булок, да выпей чаю";
const QR = `https://example.com/${"x".repeat(60)}`;

const HEAVIEST_TAGS: Tag[] = [
  // The longest texts, in characters of three bytes, with every part of an offer.
  {
    name: LONG_NAME,
    brand: LONG_NAME,
    description: LONG_NAME,
    price: "kr 88.88",
    per: "/kg",
    unitPrice: "kr 8.88/hg",
    wasPrice: "kr 99.99",
    saving: "-11%",
    deal: "3 for kr 99.00",
    barcode: "2088888888888",
    qr: QR,
  },
  // As many attachments as a tag can have, up to its limit of bytes.
  {
    name: PANGRAM,
    brand: PANGRAM,
    description: PANGRAM,
    price: "88,88 ₽",
    per: "/кг",
    unitPrice: "8,88 ₽/100 г",
    wasPrice: "99,99 ₽",
    saving: "-11 %",
    deal: "3 за 200 ₽",
    barcode: "PLU-4664",
    qr: QR,
  },
];

/** Everything that adds code to an image or RAM to an update. */
const EVERY_OPTION = {
  spiWires: 3,
  pins: { cs: "D14", dc: "D15", rst: "D16", busy: "D17", sck: "D19", mosi: "D20", bs: "D3", power: "D4" },
  sensor: ["lm75", "panel-lm75"],
  driveMillivolts: [20000, 15000, -15000, 5000],
  vcomMillivolts: -2000,
};

const files = ["products.csv", "offers.csv", "languages.csv"].map((file) =>
  readCatalogAloud(ownPath("examples", file), {}),
);
const examples = files.flatMap(({ products }) => products.map((product) => tagOf(product)));
// Each heavy tag comes after an ordinary one, which a partial refresh keeps, and then after itself.
const oneByOne = [...examples, ...HEAVIEST_TAGS.flatMap((tag) => [examples[0], tag, tag])].map((tag) => [tag]);
// Then one is drawn while another waits, and a third takes that one's place. docs/figures.md says why the last
// heavy tag is left out of this.
const tagGroups = [...oneByOne, ...[examples[1], HEAVIEST_TAGS[0]].map((tag) => [tag, tag, tag])];
const hasInterpreter = findInterpreter() !== undefined;

/** The peak over some lines typed one after another, letting each group come to rest. */
async function peakBlocks(image: Image, groups: string[][]): Promise<number> {
  const label = await SimulatedLabel.boot(image, "espruino");
  try {
    for (const lines of groups) {
      for (const line of lines) await label.type(line);
      await label.settle();
    }
    const failures = label.output.filter((line) => /failed/i.test(line) && !line.includes("newer tag"));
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
  const showEveryTag = tagGroups.map((tags) => tags.map((tag) => showCommand(prepareTag(tag, panel).tag)));
  const plain = await largestImage(panel);
  const full = await buildImage(loadBoard("mdbt42q", { ...EVERY_OPTION, partial }), panel);
  const peaks = hasInterpreter
    ? {
        blocks: await peakBlocks(plain, showEveryTag),
        "blocks, every option": await peakBlocks(full, showEveryTag),
        "blocks, self-test": await peakBlocks(full, [["label.set({rotation: 180})", "label.selfTest()"]]),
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
