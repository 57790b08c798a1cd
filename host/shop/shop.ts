import { randomUUID } from "node:crypto";
import { existsSync, linkSync, mkdirSync, rmSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { lock } from "proper-lockfile";
import writeFileAtomic from "write-file-atomic";
import { z } from "zod";
import { messageOf, ShelfinkError } from "../errors.js";
import { readUserFile } from "../files.js";
import { LabelKey, newShopKey, SHOP_KEY_BYTES } from "../link/keys.js";
import { recordSchema, type LabelRecord } from "./records.js";

export type { LabelRecord };

const VERSION = 1;
const KEY_FILE = "key.json";
const LABELS_FILE = "labels.json";
const MAX_FILE_BYTES = 64 * 1024 * 1024;
const OWNER_ONLY = { mode: 0o600 };
/** Longer in all than a lock that a killed process left behind takes to go stale. */
const LOCK_RETRIES = { retries: 200, minTimeout: 10, maxTimeout: 100, randomize: true };

const keySchema = z.object({ key: z.hex().length(2 * SHOP_KEY_BYTES) });
const labelsSchema = z.object({
  labels: z
    .array(recordSchema)
    .refine((all) => new Set(all.map(({ id }) => id)).size === all.length, "an id is there twice"),
});

function defaultFolder(): string {
  const { SHELFINK_SHOP, XDG_CONFIG_HOME } = process.env;
  return SHELFINK_SHOP || join(XDG_CONFIG_HOME || join(homedir(), ".config"), "shelfink");
}

function readVersioned<Shape>(path: string, schema: z.ZodType<Shape>): Shape {
  const damaged = (cause: string): Error =>
    new ShelfinkError(`${path} is damaged (${cause}): restore it from a backup`);
  const text = readUserFile(path, MAX_FILE_BYTES, "the shop's folder with --shop").toString();
  let json;
  try {
    json = JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch {
    // The parser's message would quote the file, which may be the key.
    throw damaged("it is not JSON");
  }
  if (json?.version > VERSION) throw new ShelfinkError(`${path} is from a newer shelfink: update this one`);
  if (json?.version !== VERSION) throw damaged("it has no version");
  const { data, error } = schema.safeParse(json);
  if (error) throw damaged(`${error.issues[0].path.join(".")}: ${error.issues[0].message}`);
  return data;
}

function versioned(content: object): string {
  return `${JSON.stringify({ version: VERSION, ...content }, null, 1)}\n`;
}

function createKey(folder: string): void {
  const draft = join(folder, `${KEY_FILE}.${randomUUID()}`);
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    writeFileAtomic.sync(draft, versioned({ key: newShopKey().toString("hex") }), OWNER_ONLY);
    // Unlike a rename, this cannot replace a key that another process has just made.
    linkSync(draft, join(folder, KEY_FILE));
  } catch (error) {
    if (!existsSync(join(folder, KEY_FILE)))
      throw new ShelfinkError(`cannot make a shop in ${folder}: ${messageOf(error)}`);
  } finally {
    if (existsSync(draft)) rmSync(draft);
  }
}

/** The folder with a shop's key and its list of labels. It shows no key when it is printed. */
export class Shop {
  readonly #key: Buffer;

  private constructor(
    readonly folder: string,
    key: Buffer,
  ) {
    this.#key = key;
  }

  /** With `create`, a folder that has no shop yet is given a new key. */
  static open(given: string | undefined, { create = false }: { create?: boolean } = {}): Shop {
    const folder = resolve(given || defaultFolder());
    const keyPath = join(folder, KEY_FILE);
    if (existsSync(join(folder, LABELS_FILE)) && !existsSync(keyPath))
      throw new ShelfinkError(
        `${keyPath} is missing, and the labels there take no other key: restore it from a backup`,
      );
    if (!existsSync(keyPath)) {
      if (!create) throw new ShelfinkError(`there is no shop in ${folder}: flash a label first, or give --shop`);
      createKey(folder);
    }
    // Windows has no such modes.
    if (process.platform !== "win32" && statSync(keyPath).mode & 0o077)
      throw new ShelfinkError(`others can read or change ${keyPath}: run chmod 600 on it`);
    return new Shop(folder, Buffer.from(readVersioned(keyPath, keySchema).key, "hex"));
  }

  /** As they are stored now. */
  labels(): LabelRecord[] {
    const path = join(this.folder, LABELS_FILE);
    return existsSync(path) ? readVersioned(path, labelsSchema).labels : [];
  }

  keyOf({ id, sha256 }: Pick<LabelRecord, "id" | "sha256">): LabelKey {
    return new LabelKey(this.#key, id, sha256);
  }

  /** Stores what `change` does to the list, in one step and while no other process can. If it throws, nothing is. */
  async update<Result>(change: (labels: LabelRecord[]) => Result): Promise<Result> {
    const path = join(this.folder, LABELS_FILE);
    const unwritable = (error: unknown): never => {
      throw new ShelfinkError(`cannot write ${path}: ${messageOf(error)}`);
    };
    const release = await lock(path, { realpath: false, retries: LOCK_RETRIES }).catch(unwritable);
    try {
      const labels = this.labels();
      const result = change(labels);
      const text = versioned(labelsSchema.parse({ labels }));
      if (Buffer.byteLength(text) > MAX_FILE_BYTES)
        unwritable(`it would be over the limit of ${MAX_FILE_BYTES / 1024} KB; keep some labels in another shop`);
      await writeFileAtomic(path, text, OWNER_ONLY).catch(unwritable);
      return result;
    } finally {
      await release();
    }
  }
}
