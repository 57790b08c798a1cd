// `npm run bench:builds`: how long a user waits for `build` and `simulate`, from the command's start to its end.
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const RUNS = 3;
const AIM_SECONDS = 2;
const scratch = mkdtempSync(join(tmpdir(), "shelfink-times-"));
const [installed, cache, out] = ["installed", "cache", "out"].map((name) => join(scratch, name));

function secondsFor(args, folder = cache) {
  const start = performance.now();
  execFileSync(process.execPath, args, { env: { ...process.env, SHELFINK_CACHE: folder } });
  return (performance.now() - start) / 1000;
}

function median(values) {
  return Number(values.toSorted((a, b) => a - b)[values.length >> 1].toFixed(1));
}

function timesOf(command, panel) {
  const args = ["dist/host/cli/main.js", ...command, "--board", "mdbt42q", "--panel", panel, "--out", out];
  const runs = Array.from({ length: RUNS }, () => {
    rmSync(cache, { recursive: true, force: true });
    cpSync(installed, cache, { recursive: true });
    return { first: secondsFor(args), again: secondsFor(args) };
  });
  rmSync(cache, { recursive: true });
  const first = median(runs.map((run) => run.first));
  return {
    "new target": first,
    [`aim of ${AIM_SECONDS}`]: first <= AIM_SECONDS ? "met" : "MISSED",
    "same again": median(runs.map((run) => run.again)),
    "empty cache, once": median([secondsFor(args)]),
  };
}

try {
  secondsFor(["dist/host/cache/warm-up.js"], installed);
  const rows = [["build"], ["simulate", "examples/products.csv"]].flatMap((command) =>
    ["e0213a189", "e0583a01"].map((panel) => [`${command[0]}, ${panel}`, timesOf(command, panel)]),
  );
  console.log(`Seconds on mdbt42q, the median of ${RUNS} runs`);
  console.table(Object.fromEntries(rows));
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
