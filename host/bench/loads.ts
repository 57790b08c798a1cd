// What the benchmarks give a label to do.
import type { Tag } from "../../firmware/api.js";
import { MAX_SCHEDULED } from "../../firmware/repl/read-content.js";
import type { Plan } from "../catalog/plan.js";
import { tagOf } from "../catalog/tag.js";
import { readCatalogAloud } from "../cli/messages.js";
import { ownPath } from "../files.js";
import { loadBoard, type Board } from "../target/boards.js";
import type { PanelData } from "../target/panels.js";

/** 1 March 2027, 12:00 UTC, in seconds. */
export const START = Date.UTC(2027, 2, 1, 12) / 1000;
const HOUR = 3600;

export const EXAMPLES = ["products.csv", "offers.csv", "languages.csv"].flatMap((file) =>
  readCatalogAloud(ownPath("examples", file), {}).products.map((product) => tagOf(product)),
);

const LONG_NAME = "€…".repeat(100);
const PANGRAM = "Съешь же ещё этих мягких французских булок, да выпей чаю";
const QR = `https://example.com/${"x".repeat(60)}`;

export const HEAVIEST_TAGS: Tag[] = [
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

/** With attachments, yet small enough for a partial refresh from its like. */
export const HEAVY_PARTIAL_TAG: Tag = {
  name: "Crème fraîche épaisse de Normandie",
  brand: "Ferme du Bocage",
  price: "88,88 ₽",
  wasPrice: "9 ₽",
  saving: "-11%",
  unitPrice: "8,88/kg",
  deal: "3 for 200",
  barcode: "2088888888888",
};

/** Their prices take the deepest paths through a layout: a unit, with a sign of letters and with one that is attached. */
export const DEEPEST_TAGS: Tag[] = [
  { name: "Szynka", price: "39,90 zł", per: "/kg", barcode: "2088888888888" },
  { name: "Сыр", price: "899,90 ₽", per: "/kg", wasPrice: "999,90 ₽" },
];

/** Everything that adds code to an image or RAM to an update. */
export const EVERY_OPTION = {
  spiWires: 3,
  pins: {
    cs: "D14",
    dc: "D15",
    rst: "D16",
    busy: "D17",
    sck: "D19",
    mosi: "D20",
    bs: "D3",
    power: "D4",
    button: "D0",
    led: "D1",
  },
  sensor: ["lm75", "panel-lm75"],
  driveMillivolts: [20000, 15000, -15000, 5000],
  vcomMillivolts: -2000,
};

export function withEveryOption({ hasRed, controller }: PanelData): Board {
  return loadBoard("mdbt42q", { ...EVERY_OPTION, partial: !(hasRed && controller === "ssd1680") });
}

/** The same tag at another price, so that it is drawn again. */
export function repriced(tag: Tag, step: number): Tag {
  return { ...tag, price: tag.price!.replace(/\d/, String(1 + (step % 9))) };
}

function withOffers(tag: Tag, offer: Tag, count: number): Plan {
  const schedule = Array.from({ length: count }, (_, index) => ({
    ...repriced(offer, index),
    starts: START + (index + 1) * HOUR,
    ends: START + (index + 2) * HOUR,
  }));
  return { tag, schedule, page: { ...tag, price: undefined, unitPrice: undefined, notice: "Aisle 4. 36 in stock" } };
}

const LATIN: Tag = {
  name: "Long ".repeat(40),
  brand: "Wide ".repeat(40),
  description: "Tall ".repeat(40),
  price: "€9.99",
  qr: QR,
};
const CYRILLIC: Tag = { name: PANGRAM, brand: PANGRAM, price: "99,99 ₽", barcode: "PLU-4664" };

/** The most offers, and four that fill a label with attachments. Each hour from `START` on brings the next. */
export const HEAVIEST_PLANS: Plan[] = [
  withOffers(LATIN, { ...LATIN, wasPrice: "€9.99", saving: "-11%", unitPrice: "€8.88/kg" }, MAX_SCHEDULED),
  withOffers(CYRILLIC, { ...CYRILLIC, wasPrice: "99,99 ₽", saving: "-11 %", unitPrice: "8,88 ₽/kg" }, 4),
];
