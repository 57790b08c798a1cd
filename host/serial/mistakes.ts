// Tells a mistake that was typed from a fault of the firmware, by what Espruino prints of an uncaught error.

const HEADLINE = /Uncaught ([^\n]*)\n/;
/** The first is 2v27's and later, and the others are 2v26's. */
const FRAME_STARTS = ["    at ", " at line ", "in function "];
/** A place, the code there, and a caret under it. */
const FRAME = /^(in function [^\n]*from system\r?\n|[^]*?\n *\^\r?\n)/;
/** A place in a file has that file's name, before its line or after its column. */
const TYPED_PLACE = /[ (]:\d+:\d+\)?\r?\n|line \d+ col \d+\r?\n/;
/** The firmware refuses a call with a plain `Error` that starts in lower case. Espruino's own start with a capital. */
const REFUSAL = /^Error: [a-z]/;
/** A trace that stops for this long is cut off, and is shown as it is. */
const MOST_PAUSE_MS = 1000;
const MOST_TRACE_LENGTH = 20_000;

export interface Uncaught {
  /** Such as "TypeError: …". */
  headline: string;
  /** For each place in its trace, from the innermost, whether that was typed. */
  typedPlaces: boolean[];
}

export function isMistake({ headline, typedPlaces }: Uncaught): boolean {
  return typedPlaces[0] || (REFUSAL.test(headline) && typedPlaces.includes(true));
}

/** Passes on what a board prints, however that is split, without the traces of typed mistakes. */
export class MistakeFilter {
  /** The part of a line that has been passed on. */
  private line = "";
  private trace?: { headline: string; frames: string[] };
  private held = "";
  private pause?: NodeJS.Timeout;

  constructor(private readonly pass: (text: string) => void) {}

  write(text: string): void {
    clearTimeout(this.pause);
    this.held += text;
    while (this.held && (this.trace ? this.readFrame() : this.readText()));
    if (this.trace) this.pause = setTimeout(() => this.flush(), MOST_PAUSE_MS);
  }

  flush(): void {
    clearTimeout(this.pause);
    this.endTrace();
    while (this.held) this.readText();
  }

  private readText(): boolean {
    const text = this.take(this.held.indexOf("\n") + 1 || this.held.length);
    this.pass(text);
    this.line = (this.line + text).slice(-MOST_TRACE_LENGTH);
    const headline = HEADLINE.exec(this.line)?.[1];
    this.trace = headline === undefined ? undefined : { headline, frames: [] };
    if (text.endsWith("\n")) this.line = "";
    return true;
  }

  /** False if it needs more. */
  private readFrame(): boolean {
    const { held } = this;
    const mayBeFrame = FRAME_STARTS.some((start) => start.startsWith(held.slice(0, start.length)));
    const frame = mayBeFrame && FRAME.exec(held)?.[0];
    if (frame) this.trace!.frames.push(this.take(frame.length));
    else if (mayBeFrame && held.length < MOST_TRACE_LENGTH) return false;
    else this.endTrace();
    return true;
  }

  private endTrace(): void {
    if (!this.trace) return;
    const { headline, frames } = this.trace;
    this.trace = undefined;
    if (!isMistake({ headline, typedPlaces: frames.map((frame) => TYPED_PLACE.test(frame)) }))
      this.pass(frames.join(""));
  }

  private take(length: number): string {
    const text = this.held.slice(0, length);
    this.held = this.held.slice(length);
    return text;
  }
}
