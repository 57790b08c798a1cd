const EMPTY_QUOTE = /(?<=\n)\r?\n *\^\r?\n/g;
const UNFINISHED = /(?<=\n)(\r|\r?\n *(\^\r?)?)$/;

/**
 * Under each place in a stack trace, Espruino quotes the code and points at it with a caret. Where the quote is empty,
 * this drops both lines, however the text is split.
 */
export function emptyQuoteFilter(): (text: string) => string {
  let lastShown = " ";
  let held = "";
  return (more) => {
    const text = (lastShown + held + more).replace(EMPTY_QUOTE, "");
    held = UNFINISHED.exec(text)?.[0] ?? "";
    const end = text.length - held.length;
    lastShown = text[end - 1];
    return text.slice(1, end);
  };
}
