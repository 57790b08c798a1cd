/**
 * The short names of properties that are stored in flash, where later builds read them. Every build gives exactly
 * these, so never change or reuse one. Each is `$` and a letter, a form that no other property is given.
 */
export const STORED_NAMES: Record<string, string> = {
  quarterTurns: "$a",
};
