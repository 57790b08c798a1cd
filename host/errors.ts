/** A failure that the user can mend. The command line prints its message as one line, without a stack trace. */
export class ShelfinkError extends Error {}

/** The call itself was wrong, rather than a file or the firmware. */
export class UsageError extends ShelfinkError {}

/** The message of anything thrown, including an error from another realm. */
export function messageOf(thrown: unknown): string {
  return String((thrown as Partial<Error> | undefined)?.message ?? thrown);
}

const LONGEST_QUOTE = 60;

/** Quotes users' text for a message, shortened and with its control characters escaped. */
export function quote(text: string): string {
  const short = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  return JSON.stringify(short);
}
