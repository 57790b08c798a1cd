import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, openSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { ownPath } from "../../../host/files.js";
import { interpreter } from "../../helpers/engines.js";
import { scratchFile, scratchFolder } from "../../helpers/scratch.js";
import { SLOW } from "../../helpers/slow.js";
import { COMMAND, listening, PANEL } from "../../helpers/wire.js";

const PRODUCTS = ownPath("examples", "products.csv");

/** Its input stays open, so only the closed output can end a console. */
async function withNoReader(args, closed = ["stdout"]) {
  const child = spawn(process.execPath, [COMMAND, ...args], { cwd: scratchFolder() });
  onTestFinished(() => void child.kill());
  let stderr = "";
  child.stderr.on("data", (text) => (stderr += text));
  for (const name of closed) child[name].destroy();
  child.stdin.on("error", () => {}).write("1\n2\n");
  const [status] = await once(child, "close");
  return { status, trace: /^ +at .*/m.exec(stderr)?.[0] };
}

it.each([[["--help"]], [["repl", "--simulate", "--board", "mdbt42q", "--panel", PANEL]]])(
  "%j ends quietly when nothing reads its output",
  async (args) => expect(await withNoReader(args)).toEqual({ status: 0 }),
);

it.skipIf(!interpreter)("so does a board's console", SLOW, async () => {
  const { address } = await listening();
  expect(await withNoReader(["repl", "--port", address, "--shop", scratchFolder()])).toEqual({ status: 0 });
});

it("a command with other work to do finishes it", async () => {
  const out = scratchFolder();
  const run = await withNoReader(["render", PRODUCTS, "--panel", PANEL, "--out", out], ["stdout", "stderr"]);
  expect([run.status, existsSync(join(out, "index.html"))]).toEqual([0, true]);
});

it("results that cannot be written are a failure", () => {
  const readOnly = openSync(scratchFile("results", ""), "r");
  onTestFinished(() => closeSync(readOnly));
  const run = spawnSync(process.execPath, [COMMAND, "check", PRODUCTS], { stdio: ["ignore", readOnly, "pipe"] });
  expect([run.status, String(run.stderr)]).toEqual([1, expect.stringMatching(/^shelfink: cannot write to .*\n$/)]);
});
