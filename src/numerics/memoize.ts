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
