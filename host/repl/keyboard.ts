import { clearScreenDown, createInterface, cursorTo, moveCursor, type Interface } from "node:readline";
import { PassThrough } from "node:stream";
import { isUnfinished } from "./typed-code.js";

const CTRL_RIGHT_BRACKET = "\x1d";

/** The user's end of a console. It gathers lines into whole statements, and prints above the one being typed. */
export class Keyboard {
  readonly isInteractive = Boolean(process.stdin.isTTY && process.stdout.isTTY);
  private readonly lines: Interface;
  private readonly whole = new PassThrough({ objectMode: true });
  private unfinished = "";
  private isPrompting = false;

  constructor() {
    const output = this.isInteractive ? process.stdout : undefined;
    this.lines = createInterface({ input: process.stdin, output, crlfDelay: Infinity });
    this.lines.on("line", (line) => this.take(line.replace(/^\uFEFF/, "")));
    this.lines.on("SIGINT", () => this.dropLine());
    this.lines.on("close", () => this.end());
    process.stdin.on("keypress", (text) => text === CTRL_RIGHT_BRACKET && this.close());
    this.prompt();
  }

  /** Those that no terminal has shown are printed, so that the output reads as a session. */
  async *statements(): AsyncGenerator<string> {
    for await (const typed of this.whole as AsyncIterable<string>) {
      if (!this.isInteractive) this.print(`>${typed.trimEnd().replaceAll("\n", "\n:")}`);
      yield typed;
    }
  }

  /** A tag's text is anyone's, so no control character in it reaches the terminal. */
  print(text: string): void {
    this.show(text.replace(/(?![\t\n])\p{Cc}/gu, ""));
  }

  show(text: string): void {
    this.abovePrompt(() => process.stdout.write(`${text}\n`));
  }

  abovePrompt(write: () => void): void {
    if (!this.isPrompting) return write();
    const { rows } = this.lines.getCursorPos();
    moveCursor(process.stdout, 0, -rows);
    cursorTo(process.stdout, 0);
    clearScreenDown(process.stdout);
    write();
    // Readline draws its line again from that many rows up.
    process.stdout.write("\n".repeat(rows));
    this.prompt();
  }

  close(): void {
    this.lines.close();
  }

  private take(line: string): void {
    const typed = `${this.unfinished}${line}\n`;
    this.unfinished = isUnfinished(typed) ? typed : "";
    if (!this.unfinished && typed.trim()) this.whole.write(typed);
    this.prompt();
  }

  private prompt(): void {
    this.isPrompting = this.isInteractive;
    this.lines.setPrompt(this.unfinished ? ":" : ">");
    if (this.isPrompting) this.lines.prompt(true);
  }

  private dropLine(): void {
    if (!this.lines.line && !this.unfinished) this.show("Ctrl-D leaves");
    this.unfinished = "";
    this.lines.write(null, { ctrl: true, name: "e" });
    this.lines.write(null, { ctrl: true, name: "u" });
    this.prompt();
  }

  private end(): void {
    if (this.whole.writableEnded) return;
    this.isPrompting = false;
    if (this.isInteractive) this.show("");
    else if (this.unfinished) this.whole.write(this.unfinished);
    this.whole.end();
  }
}
