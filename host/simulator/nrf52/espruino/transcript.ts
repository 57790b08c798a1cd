import type { Terminal } from "../../engines/engine.js";

/** How Espruino takes its prompt off the line. */
// eslint-disable-next-line no-control-regex -- It is a terminal's escape sequence.
const CLEARED_LINE = /^[^]*\r\x1b\[J|^>?\r/;
const UNCAUGHT = /^Uncaught (?:\w*Error: )?(.*)/;
/** What Espruino itself says when code was stopped. */
const STOPPED = /^(Execution Interrupted|ERROR: |New interpreter error: (?!LOW_MEMORY$))/;
const TRACE_LINE = /^ {4}at /;
const POINTER_LINE = /^ *\^$/;
const REMARK = /^New interpreter error: LOW_MEMORY$/;

/** Sorts what comes out of the console into printed lines and uncaught errors, and drops prompts and stack traces. */
export class Transcript {
  private text = "";
  /** Espruino starts with an empty line. */
  private isFresh = true;

  constructor(private readonly terminal: Terminal) {}

  add(byte: number): void {
    this.text += String.fromCharCode(byte);
  }

  /** Call it when the console has fallen silent, since only then is a stack trace known to be whole. */
  flush(): void {
    const lines = this.text.split("\r\n");
    this.text = lines.pop()!.replace(CLEARED_LINE, "").replace(/^>$/, "");
    let isInTrace = false;
    lines.forEach((raw, index) => {
      const line = raw.replace(CLEARED_LINE, "");
      isInTrace &&= TRACE_LINE.test(line) || POINTER_LINE.test(line) || POINTER_LINE.test(lines[index + 1] ?? "");
      const isGreeting = this.isFresh && line === "";
      this.isFresh = false;
      if (isInTrace || isGreeting || REMARK.test(line)) return;
      const error = UNCAUGHT.exec(line)?.[1] ?? (STOPPED.test(line) ? line : undefined);
      isInTrace = error !== undefined;
      if (error === undefined) this.terminal.print(line);
      else this.terminal.uncaught(error);
    });
  }

  /** At a reset, which may come in the middle of a line. */
  restart(): void {
    this.flush();
    this.text = "";
    this.isFresh = true;
  }
}
