import { spawnSync } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { messageOf, ShelfinkError } from "../../../errors.js";
import { ownPath } from "../../../files.js";

const FLAGS = ["-O2", "-shared", "-fPIC", ...(process.platform === "darwin" ? ["-undefined", "dynamic_lookup"] : [])];

function refusal(compiler: string, complaint: string): string {
  if (/unicorn\.h|-lunicorn/.test(complaint)) return "needs the Unicorn 2 emulator: install libunicorn-dev";
  if (/node_api\.h.*(No such|not found)/.test(complaint)) return "needs Node's C headers: install libnode-dev";
  return `does not compile with ${compiler}: ${complaint.split("\n").find((line) => /error/.test(line)) ?? complaint}`;
}

/** The path of the addon, which is compiled into the user's cache when its source is new. */
export function compiledCore(): string {
  const source = ownPath("host", "simulator", "nrf52", "cpu", "core.c");
  const key = createHash("sha256").update(readFileSync(source)).update([process.platform, process.arch, FLAGS].join());
  const folder =
    process.env.SHELFINK_CACHE || join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "shelfink");
  const path = join(folder, `cortex-m4-${key.digest("hex").slice(0, 16)}.node`);
  if (existsSync(path)) return path;
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new ShelfinkError(`the nrf52 engine cannot make its cache: ${messageOf(error)}; set SHELFINK_CACHE`);
  }
  const compiler = process.env.CC || "cc";
  const headers = join(dirname(dirname(process.execPath)), "include", "node");
  // Another process may be compiling it too.
  const draft = `${path}.${randomUUID()}`;
  const options = { encoding: "utf8", env: { ...process.env, LC_ALL: "C" } } as const;
  const { error, status, stderr } = spawnSync(
    compiler,
    [...FLAGS, `-I${headers}`, "-o", draft, source, "-lunicorn"],
    options,
  );
  if (error)
    throw new ShelfinkError(
      `the nrf52 engine needs a C compiler, and ${compiler} does not run: install gcc, or set CC`,
    );
  if (status !== 0) throw new ShelfinkError(`the nrf52 engine ${refusal(compiler, stderr.trim())}`);
  renameSync(draft, path);
  return path;
}
