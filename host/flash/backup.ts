import { existsSync, mkdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { z } from "zod";
import type { Saved } from "../../firmware/state/page.js";
import { messageOf, ShelfinkError } from "../errors.js";
import { readUserFile } from "../files.js";
import { readState } from "../link/label-state.js";

const VERSION = 1;
const MAX_BYTES = 64 * 1024;
const schema = z.object({ version: z.literal(VERSION), counter: z.uint32(), page: z.base64() });

export interface BackedUp {
  saved: Saved;
  /** That of the label's record at the time. */
  counter: number;
}

/** A label's state, key and all, kept in the shop's folder while its Storage is laid out afresh. */
export class Backup {
  readonly path: string;

  constructor(shopFolder: string, serial: string) {
    this.path = join(shopFolder, "backups", `${serial.replace(/[^\w-]/g, "_").slice(0, 100)}.json`);
  }

  read(): BackedUp | undefined {
    if (!existsSync(this.path)) return undefined;
    const text = readUserFile(this.path, MAX_BYTES, "the shop's folder with --shop").toString();
    try {
      const { counter, page } = schema.parse(JSON.parse(text));
      const saved = readState(Buffer.from(page, "base64"));
      if (saved) return { saved, counter };
    } catch {
      // The parser's message would quote the key.
    }
    throw new ShelfinkError(`${this.path} is damaged: remove it to flash the label without its tags`);
  }

  write(page: Buffer, counter: number): void {
    try {
      mkdirSync(dirname(this.path), { recursive: true, mode: 0o700 });
      const text = JSON.stringify({ version: VERSION, counter, page: page.toString("base64") });
      writeFileAtomic.sync(this.path, `${text}\n`, { mode: 0o600 });
    } catch (error) {
      throw new ShelfinkError(`cannot write ${this.path}: ${messageOf(error)}`);
    }
  }

  remove(): void {
    rmSync(this.path, { force: true });
  }
}
