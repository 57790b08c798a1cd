// How long `check` takes on a large product file, and how much memory. Alone: `node dist/host/bench/catalog.js`.
import { spawnSync } from "node:child_process";
import { mkdtempSync, realpathSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { tellFailure } from "../cli/messages.js";
import { ownPath } from "../files.js";
import { workbookOf } from "./workbook.js";

const ROWS = 100_000;
const FEWER_ROWS = ROWS / 4;
const BUDGET_SECONDS = 10;
const BUDGET_MB = 500;
/** How much more a row may cost in the large file than in the smaller one. Quadratic work would give 4. */
const BUDGET_GROWTH = 1.5;
/** Runs inside the command, and reports on a pipe of its own. On Linux, `maxRSS` would include this process's. */
const METER = `data:text/javascript,import { readFileSync, writeSync } from "node:fs";
  process.on("exit", () => {
    const usage = process.resourceUsage();
    if (process.platform === "linux") usage.maxRSS = parseInt(readFileSync("/proc/self/status", "utf8").split("VmHWM:")[1]);
    writeSync(3, JSON.stringify(usage));
  });`;

const HEADER = ["sku", "name", "brand", "price", "currency", "was_price", "quantity", "barcode", "starts", "ends"];
const NAMES = ["Crème fraîche épaisse", "Espresso beans, dark roast", "Żurek śląski", "Organic whole milk"];
/** Every so many rows, one is an offer on the product before it. */
const OFFER_EVERY = 10;

type Row = (string | number)[];

function barcodeOf(product: number): string {
  const digits = String(200_000_000_001 + 10 * product);
  const sum = [...digits].reduce((total, digit, index) => total + Number(digit) * (index % 2 ? 3 : 1), 0);
  return digits + ((10 - (sum % 10)) % 10);
}

function rowOf(index: number): Row {
  const isOffer = index % OFFER_EVERY === OFFER_EVERY - 1;
  const product = isOffer ? index - 1 : index;
  const cents = 200 + ((product * 7919) % 20_000);
  const dayOf = (days: number): string =>
    isOffer ? new Date(Date.now() + 86_400_000 * (days + (product % 299))).toISOString().slice(0, 10) : "";
  return [
    ...[`SKU-${product}`, `${NAMES[product % NAMES.length]} no. ${product}`, `Brand ${product % 500}`],
    ...[(isOffer ? cents - 50 : cents) / 100, "EUR", isOffer ? cents / 100 : ""],
    ...[`${50 + (product % 950)} g`, barcodeOf(product), dayOf(1), dayOf(8)],
  ];
}

const WRITERS: Record<string, (rows: Row[]) => string | Buffer> = {
  csv: (rows) =>
    [HEADER, ...rows].map((row) => row.map((cell) => (/,/.test(`${cell}`) ? `"${cell}"` : cell))).join("\n"),
  xlsx: (rows) => workbookOf([{ name: "Products", rows: [HEADER, ...rows] }]).toBuffer(),
  json: (rows) => JSON.stringify(rows.map((row) => Object.fromEntries(HEADER.map((key, place) => [key, row[place]])))),
};

/** Runs the whole command, start-up and output included. */
function measure(path: string, rows: number): { seconds: number; cpuSeconds: number; megabytes: number } {
  const command = ["--import", METER, ownPath("dist/host/cli/main.js"), "check", path, "--timezone", "Europe/Berlin"];
  const start = performance.now();
  const run = spawnSync(process.execPath, command, { stdio: ["ignore", "pipe", "pipe", "pipe"], maxBuffer: Infinity });
  const seconds = (performance.now() - start) / 1000;
  const summary = `products: ${rows - Math.floor(rows / OFFER_EVERY)}, problems: 0\n`;
  if (run.status !== 0 || !String(run.stdout).endsWith(summary))
    throw new Error(`check misread ${path}: ${String(run.stderr).slice(0, 1000)}`);
  const usage: NodeJS.ResourceUsage = JSON.parse(String(run.output[3]));
  return { seconds, cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6, megabytes: usage.maxRSS / 1024 };
}

/** Prints a table, and sets the exit status where a budget is passed. */
export function benchCatalog(): void {
  const folder = mkdtempSync(join(tmpdir(), "shelfink-bench-"));
  const table: Record<string, object> = {};
  const round = (value: number): number => Number(value.toFixed(2));
  try {
    for (const [format, write] of Object.entries(WRITERS)) {
      const path = join(folder, `products.${format}`);
      const [idle, fewer, all] = [1, FEWER_ROWS, ROWS].map((rows) => {
        writeFileSync(path, write(Array.from({ length: rows }, (_, index) => rowOf(index))));
        return measure(path, rows);
      });
      const growth = (all.cpuSeconds - idle.cpuSeconds) / ROWS / ((fewer.cpuSeconds - idle.cpuSeconds) / FEWER_ROWS);
      table[format] = {
        "file, MB": round(statSync(path).size / 2 ** 20),
        seconds: round(all.seconds),
        "CPU seconds": round(all.cpuSeconds),
        "peak MB": Math.round(all.megabytes),
        growth: round(growth),
      };
      if (all.seconds > BUDGET_SECONDS) tellFailure(`checking ${format} took over ${BUDGET_SECONDS} s`);
      if (all.megabytes > BUDGET_MB) tellFailure(`checking ${format} took over ${BUDGET_MB} MB`);
      if (growth > BUDGET_GROWTH) tellFailure(`the time for ${format} grows faster than its rows`);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  console.log(`check on ${ROWS} rows. Budgets: ${BUDGET_SECONDS} s, ${BUDGET_MB} MB, and a growth of ${BUDGET_GROWTH}`);
  console.log(`Growth is a row's CPU time in that file, over its time in one of ${FEWER_ROWS} rows`);
  console.table(table);
}

if (process.argv[1] && realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) benchCatalog();
