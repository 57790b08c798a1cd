import { cpSync, existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { cacheFolder } from "../../host/cache/cache.js";
import { codeDigest } from "../../host/cache/code-digest.js";
import { ownPath } from "../../host/files.js";

/**
 * Vitest keeps a module's code for the whole run, even if its file changes. So that this cannot spoil later builds, the
 * tests have a cache of their own for each version of the build's code.
 */
export default function setup() {
  const caches = ownPath("node_modules", ".cache", "shelfink-tests");
  const own = codeDigest(pathToFileURL(ownPath("host", "build", "image.ts")).href);
  for (const name of existsSync(caches) ? readdirSync(caches) : [])
    if (name !== own) rmSync(join(caches, name), { recursive: true, force: true });
  try {
    // The commands that tests start can use what the compile step made.
    cpSync(cacheFolder(), join(caches, own), { recursive: true, force: false });
  } catch {
    // Then they make it again.
  }
  process.env.SHELFINK_CACHE = join(caches, own);
}
