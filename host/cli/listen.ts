import { mkdirSync } from "node:fs";
import { join } from "node:path";
import writeFileAtomic from "write-file-atomic";
import type { Image } from "../build/image.js";
import { messageOf, ShelfinkError } from "../errors.js";
import { toPng, type Picture } from "../picture/picture.js";
import { ListeningLabel, type ListenOptions } from "../simulator/listen/listening-label.js";
import { floatingLineWarnings } from "../target/floating-lines.js";
import { tell } from "./messages.js";

const GLASS_FILE = "glass.png";
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];

/** Offers a simulated label until the process is interrupted. */
export async function listen(image: Image, folder: string, options: ListenOptions): Promise<void> {
  const path = join(folder, GLASS_FILE);
  const onGlass = (glass: Picture): void => {
    try {
      mkdirSync(folder, { recursive: true });
      writeFileAtomic.sync(path, toPng(glass));
    } catch (error) {
      throw new ShelfinkError(`cannot write ${path}: ${messageOf(error)}`);
    }
  };
  for (const warning of floatingLineWarnings(image.board)) tell(`warning: ${warning}`);
  const listening = await ListeningLabel.start(image, { ...options, onProblem: tell, onGlass });
  for (const signal of SIGNALS) process.once(signal, () => void listening.close().catch(() => {}));
  console.log(listening.address);
  tell(`${image.board.id} with ${image.panel.id} is on that --port, and its glass is ${path}; Ctrl-C ends it`);
  if (options.isEmpty) tell("until it is flashed it offers the REPL over Bluetooth, as any new board does");
  await listening.finished;
}
