/** Options for a test or a group that only `npm run test:all` runs. */
export const SLOW = { tags: ["slow"] };

/** The same, for all but some cases of a sweep. */
export function slowUnless(isQuick) {
  return isQuick ? {} : SLOW;
}

/**
 * `sweep(test).each(rows)` is `test.each(rows)` with all rows but the first left to `npm run test:all`, and the same for
 * `describe`. `isQuick` may choose other rows: it is given a row's values.
 */
export function sweep(declare, isQuick) {
  const each = (rows) => (name, body, timeout) =>
    rows.forEach((row, index) => {
      const options = slowUnless(isQuick ? isQuick(...[row].flat()) : index === 0);
      declare.each([row])(name, timeout ? { ...options, timeout } : options, body);
    });
  return { each };
}
