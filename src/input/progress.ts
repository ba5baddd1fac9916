/** `total` is absent when the number of steps is not known ahead. */
export interface Progress {
  readonly task: string;
  readonly done: number;
  readonly total?: number;
}

/** Told of long work as it goes. */
export type ProgressListener = (progress: Progress) => void;

let current: ProgressListener | undefined;

/** Runs synchronous work, and tells the listener what that work reports, however deep below it the loop is. */
export function reportingTo<Result>(listener: ProgressListener | undefined, work: () => Result): Result {
  const outer = current;
  current = listener;
  try {
    return work();
  } finally {
    current = outer;
  }
}

/** Does nothing outside `reportingTo`. */
export function reportProgress(progress: Progress): void {
  current?.(progress);
}
