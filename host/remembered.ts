const MOST_REMEMBERED = 10_000;

/** Keeps the results of a function that gives the same for the same argument. */
export function remembered<Key, Result>(compute: (key: Key) => Result): (key: Key) => Result {
  const results = new Map<Key, Result>();
  return (key) => {
    if (!results.has(key)) {
      if (results.size >= MOST_REMEMBERED) results.clear();
      results.set(key, compute(key));
    }
    return results.get(key)!;
  };
}
