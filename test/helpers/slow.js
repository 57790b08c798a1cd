/** Options for a test or a group that only `npm run test:all` runs. */
export const SLOW = { tags: ["slow"] };

/** The same, for all but some cases of a sweep. */
export function slowUnless(isQuick) {
  return isQuick ? {} : SLOW;
}
