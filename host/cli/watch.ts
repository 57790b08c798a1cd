import { statSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { messageOf } from "../errors.js";
import { tell } from "./messages.js";

const LOOK_MS = 150;

/** It goes by the name, so it follows a file that an editor replaces, and one on a shared drive. */
function stateOf(path: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return "absent";
  }
}

/** Does the work now, and again after each change to the files, until the process is interrupted. A failure is told. */
export async function repeatOnChange(paths: string[], work: () => Promise<void>): Promise<never> {
  const look = (): string => paths.map(stateOf).join();
  let done: string | undefined;
  for (let seen = look(); ; await delay(LOOK_MS)) {
    const before = seen;
    seen = look();
    // A file that is still changing may be half written.
    if (seen === done || seen !== before) continue;
    done = seen;
    await work().catch((error) => tell(messageOf(error)));
    tell(`watching ${paths.join(", ")}; Ctrl-C ends it`);
  }
}
