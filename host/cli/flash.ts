import { resolve } from "node:path";
import { Presets, SingleBar } from "cli-progress";
import { resolveTimeZone } from "../catalog/time-zone.js";
import { quote, UsageError } from "../errors.js";
import { flashLabel, type Flashed } from "../flash/flash.js";
import { networkOf, type NetworkOptions } from "../flash/network.js";
import { BoardConsole } from "../serial/board-console.js";
import { Shop } from "../shop/shop.js";
import { linkOf, type Board } from "../target/boards.js";
import { floatingLineWarnings } from "../target/floating-lines.js";
import { buildForLabel, loadTarget, type BuildOptions } from "./build.js";
import { tell } from "./messages.js";

const BENCH_CALLS: Record<Board["benchCalls"], string> = {
  all: "all",
  basic: "temperature, raw and trace",
  set: "set",
};

interface FlashOptions extends Omit<BuildOptions, "out">, NetworkOptions {
  port?: string;
  shop?: string;
  name?: string;
  sku?: string;
  timezone?: string;
  bench?: boolean;
  erase?: boolean;
  takeOver?: boolean;
}

function describe({ image, record, report, hasNetwork }: Flashed, shop: Shop): void {
  const calls = image.bench ? BENCH_CALLS[image.board.benchCalls] : "none";
  const name = record.name ? ` (${quote(record.name)})` : "";
  console.log(
    `Label ${record.id}${name} is running on ${record.board} with ${record.panel}, and has its key and the time`,
  );
  console.log(`Bench calls: ${calls}${calls === "all" ? "" : "; --bench gives all, with the self-test"}`);
  if (shop.labels().length === 1) console.log(`The shop's key is in ${shop.folder}: back it up, and keep it secret`);
  if (record.sku === undefined) console.log(`It has no product yet: run shelfink bind ${record.id} SKU, and then push`);
  if (report.isFragile)
    tell("warning: the state has one flash page, so a power cut may lose it: flash without --bench for the shop");
  if (record.link === "wifi" && !hasNetwork) tell("warning: the label has no network: give --wifi and --broker");
  for (const warning of floatingLineWarnings(image.board)) tell(`warning: ${warning}`);
}

export async function flash(options: FlashOptions): Promise<void> {
  const { rotation } = options;
  const { board: target, panel, layouts } = await loadTarget(options);
  if ((options.wifi ?? options.broker) !== undefined && linkOf(target) !== "wifi")
    throw new UsageError(`${target.id} does not use Wi-Fi, so it takes no --wifi or --broker`);
  const network = networkOf(options);
  const timeZone = resolveTimeZone(options.timezone);
  const bar = new SingleBar({ format: "{bar} {percentage}% of {total} bytes", linewrap: true }, Presets.legacy);
  const board = await BoardConsole.open(options.port, target.chip);
  try {
    const shop = Shop.open(options.shop, { create: true });
    // The bar starts only after the build.
    if (process.stderr.isTTY) tell(`building the image for the board on ${board.name}`);
    const flashed = await flashLabel(board, shop, {
      ...options,
      ...{ target, network, timeZone, tell, layouts: options.layout?.map((path) => resolve(path)) },
      build: (benchCalls) => buildForLabel({ board: { ...target, benchCalls }, panel, layouts }),
      onProgress(done, total): void {
        if (!bar.isActive) bar.start(total, 0);
        bar.update(done);
      },
    }).finally(() => bar.stop());
    describe(flashed, shop);
    if (rotation !== undefined && rotation !== flashed.record.rotation)
      tell(`warning: the label keeps the rotation ${flashed.record.rotation} that label.set stored`);
  } finally {
    await board.close();
  }
}
