// What a pass gives back: numbers, and arrays and objects of them, all of which add over households.

function add(total: unknown, part: unknown, factor: number): unknown {
  if (part === undefined) return total;
  if (typeof part === "number") return ((total as number | undefined) ?? 0) + factor * part;
  if (part instanceof Float64Array) {
    const result = (total as Float64Array | undefined)?.slice() ?? new Float64Array(part.length);
    for (let n = 0; n < part.length; n++) result[n] += factor * part[n];
    return result;
  }
  if (Array.isArray(part)) return part.map((item, n) => add((total as unknown[] | undefined)?.[n], item, factor));
  const result: Record<string, unknown> = { ...(total as object | undefined) };
  for (const [key, item] of Object.entries(part as object)) {
    result[key] = add(Object.hasOwn(result, key) ? result[key] : undefined, item, factor);
  }
  return result;
}

/** total + factor · part. Whatever one of the two lacks counts as zero. */
export function addSums<Sums>(total: Sums | undefined, part: Sums | undefined, factor = 1): Sums {
  return add(total, part, factor) as Sums;
}
