/**
 * Something the user can correct: a file, a spec, a value in the survey. The command exits with code 2.
 * Each fault is one message that says where, what, and what to do.
 */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly faults: readonly string[];

  constructor(faults: string | readonly string[]) {
    const list = typeof faults === "string" ? [faults] : [...new Set(faults)];
    super(list.join("\n"));
    this.faults = list;
  }
}

/** There is no estimate that can be trusted. The command exits with code 3. */
export class UntrustworthyFitError extends Error {
  override readonly name = "UntrustworthyFitError";
}

/** Throws all the faults at once, if there are any. */
export function refuse(faults: readonly string[]): void {
  if (faults.length > 0) throw new InputError(faults);
}

/** Like `items.map(convert)`, but goes on after a fault, so that the user sees them all in one run. */
export function mapAll<Item, Result>(items: readonly Item[], convert: (item: Item, index: number) => Result): Result[] {
  const faults: string[] = [];
  const results: Result[] = [];
  items.forEach((item, index) => {
    try {
      results.push(convert(item, index));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(...error.faults);
    }
  });
  refuse(faults);
  return results;
}

/** The work does not fit in memory. Unlike other input errors, it says nothing about a resample or a reform. */
export class MemoryError extends InputError {}
