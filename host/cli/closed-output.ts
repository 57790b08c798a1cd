import { messageOf } from "../errors.js";

const FAILURE = 1;
/** How a pipe or a socket says that its reader has left. */
const READER_LEFT = ["EPIPE", "ECONNRESET"];

/**
 * Lets a command outlive the reader of its output, as under `| head`: a push or a flash must not stop half way. Any
 * other failure to write loses results, so it is told.
 */
export function outliveOutput(): void {
  let isTold = false;
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (isTold || READER_LEFT.includes(error.code!)) return;
    isTold = true;
    console.error(`shelfink: cannot write to standard output: ${messageOf(error)}`);
    process.once("exit", () => (process.exitCode ||= FAILURE));
  });
}

/** For a command that has no purpose but its output. */
export function untilOutputCloses(): Promise<void> {
  return new Promise((resolve) => process.stdout.once("error", () => resolve()));
}
