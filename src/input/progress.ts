/** Told of long work as it goes. `total` is absent when the number of steps is not known ahead. */
export type ProgressListener = (progress: {
  readonly task: string;
  readonly done: number;
  readonly total?: number;
}) => void;
