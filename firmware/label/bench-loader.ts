import type { Bench } from "../api.js";

const BENCH_FILE = "shelfink.bench";
/** The build puts a digest of both files here, because each knows the other only by minified names. */
export const BUILD = "@@BUILD@@";

/** Loads the bench calls. They hold RAM only for as long as the result is kept. */
export function loadBench(): Bench {
  if (!require("Storage").read(BENCH_FILE)) throw new Error("this call needs " + BENCH_FILE + " in Storage");
  const file = require(BENCH_FILE);
  Modules.removeCached(BENCH_FILE);
  const bench = file.open && file.open(openPanelSide(), BUILD);
  if (!bench) throw new Error(BENCH_FILE + " is from another build: write the one that came with this image");
  return bench;
}
