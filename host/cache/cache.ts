// Keeps results that are slow to make, under a digest of all that went into them. No fault of the cache is an error:
// the result is then made again.
import { createHash } from "node:crypto";
import { accessSync, constants, mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from "node:fs";
import { homedir } from "node:os";
import { join, sep } from "node:path";
import { deserialize, serialize } from "node:v8";
import writeFileAtomic from "write-file-atomic";
import { resolveInPackages } from "../files.js";
import { codeDigest, isCodeAsLoaded } from "./code-digest.js";

/** An image, the largest, takes about half a megabyte. */
export const MOST_ENTRIES = 200;
const ENTRY_NAME = /^[\da-f]{64}\.shelfink/;
const CHECKSUM_BYTES = 32;

export interface Recipe {
  /** The `import.meta.url` of the module that makes the result. All that it imports counts too. */
  code: string;
  /** All else that the result depends on, as JSON can hold it. */
  inputs: unknown;
}

/** Beside the installed packages, unless they are somebody else's. */
export function cacheFolder(): string {
  if (process.env.SHELFINK_CACHE) return process.env.SHELFINK_CACHE;
  const [outside] = resolveInPackages("rollup").split(`${sep}node_modules${sep}`);
  try {
    accessSync(join(outside, "node_modules"), constants.W_OK);
    return join(outside, "node_modules", ".cache", "shelfink");
  } catch {
    return join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "shelfink");
  }
}

function nameOf({ code, inputs }: Recipe): string {
  return `${createHash("sha256").update(codeDigest(code)).update(JSON.stringify(inputs)).digest("hex")}.shelfink`;
}

/** The name is part of it, so that a whole entry under the wrong name is refused too. */
function checksumOf(name: string, bytes: Buffer): Buffer {
  return createHash("sha256").update(name).update(bytes).digest();
}

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function read<Value>(name: string): Value | undefined {
  const path = join(cacheFolder(), name);
  const file = readFileSync(path);
  const bytes = file.subarray(CHECKSUM_BYTES);
  if (!checksumOf(name, bytes).equals(file.subarray(0, CHECKSUM_BYTES))) return undefined;
  attempt(() => utimesSync(path, new Date(), new Date()));
  return deserialize(bytes);
}

function dropLeastUsed(folder: string): void {
  const paths = readdirSync(folder).flatMap((name) => (ENTRY_NAME.test(name) ? join(folder, name) : []));
  if (paths.length <= MOST_ENTRIES) return;
  const byLastUse = paths.map((path) => ({ path, used: statSync(path).mtimeMs })).sort((a, b) => b.used - a.used);
  for (const { path } of byLastUse.slice(MOST_ENTRIES)) rmSync(path, { force: true });
}

function keep<Value>(name: string, { code }: Recipe, value: Value): Value {
  attempt(() => {
    if (!isCodeAsLoaded(code)) return;
    const [folder, bytes] = [cacheFolder(), serialize(value)];
    mkdirSync(folder, { recursive: true });
    writeFileAtomic.sync(join(folder, name), Buffer.concat([checksumOf(name, bytes), bytes]), { fsync: false });
    dropLeastUsed(folder);
  });
  return value;
}

/** What `make` gave for this recipe before, or else gives now. The result must be plain data. */
export function cached<Value>(recipe: Recipe, make: () => Value): Value {
  const name = nameOf(recipe);
  return attempt(() => read<Value>(name)) ?? keep(name, recipe, make());
}

/** The same, for a result that has to be waited for. `inputsNow` is asked twice, since files may change meanwhile. */
export async function cachedAsync<Value>(
  code: string,
  inputsNow: () => unknown,
  make: () => Promise<Value>,
): Promise<Value> {
  const recipe = { code, inputs: inputsNow() };
  const name = nameOf(recipe);
  const known = attempt(() => read<Value>(name));
  if (known !== undefined) return known;
  const value = await make();
  return nameOf({ code, inputs: inputsNow() }) === name ? keep(name, recipe, value) : value;
}
