/** Computes the result once for each key, which must be immutable. A result lives as long as its key does. */
export function memoize<Key extends object, Result>(compute: (key: Key) => Result): (key: Key) => Result {
  const results = new WeakMap<Key, Result>();
  return (key) => {
    if (!results.has(key)) results.set(key, compute(key));
    return results.get(key) as Result;
  };
}

/** Computes the result at the first call. */
export function lazy<Result>(compute: () => Result): () => Result {
  let held: { readonly result: Result } | undefined;
  return () => {
    held ??= { result: compute() };
    return held.result;
  };
}

/** A cache that keeps the results of the `most` keys that were asked for last. */
export function recentResults<Key, Result>(most: number): (key: Key, compute: () => Result) => Result {
  const results = new Map<Key, Result>();
  return (key, compute) => {
    const result = results.has(key) ? (results.get(key) as Result) : compute();
    results.delete(key);
    results.set(key, result);
    if (results.size > most) results.delete(results.keys().next().value as Key);
    return result;
  };
}
