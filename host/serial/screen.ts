import { StringDecoder } from "node:string_decoder";

/* eslint-disable no-control-regex -- Control characters are what this file is about. */
/** An escape sequence, or one character. */
const UNIT = /\x1b\[[\d;?]*[@-~]|[^]/gu;
const UNFINISHED_SEQUENCE = /\x1b(\[[\d;?]{0,16})?$/;
/** All that Espruino's line editor sends. */
const EDITING = /^(\x1b\[\d{0,4}[A-DJK]|[\b\r])$/;
/* eslint-enable no-control-regex */
const MOST_LINE_LENGTH = 2000;

/**
 * Makes what a board prints fit for a terminal or a file. A trace quotes pretokenised bytes, and a tag's text is anyone's,
 * so no other control character gets through. `annotate` gives what to add to the end of a line.
 */
export function screenFilter(isTerminal: boolean, annotate: (line: string) => string): (bytes: string) => string {
  const decoder = new StringDecoder();
  let held = "";
  let line = "";
  return (bytes) => {
    const text = held + decoder.write(Buffer.from(bytes, "latin1"));
    held = UNFINISHED_SEQUENCE.exec(text)?.[0] ?? "";
    return text.slice(0, text.length - held.length).replace(UNIT, (unit) => {
      let note = "";
      if (unit === "\r" || unit === "\n") [note, line] = [annotate(line), ""];
      if (EDITING.test(unit)) return note + (isTerminal ? unit : "");
      if (unit === "\n") return note + unit;
      if (/^(?!\t)\p{Cc}/u.test(unit)) return "";
      line = (line + unit).slice(-MOST_LINE_LENGTH);
      return unit;
    });
  };
}
