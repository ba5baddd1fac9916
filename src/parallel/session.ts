// Repeated passes over numbered chunks of the same data.

/** Computes one chunk of a pass. Requests and results are plain data. */
export type ChunkRunner<Request, Result> = (chunk: number, request: Request) => Result;

export interface ChunkTask<Input, Request, Result> {
  /** The module that exports this as `task`, as a path below `dist/`. Other threads import it. */
  readonly module: string;
  /** Runs once in each other thread, with a structured clone of the input. */
  open(input: Input): Promise<ChunkRunner<Request, Result>>;
}

export interface SessionSetup<Input, Request, Result> {
  /** The calling thread's own runner. */
  readonly local: ChunkRunner<Request, Result>;
  /** Called at most once, and only if other threads take part. */
  input(): Input;
  readonly threads: number;
}

export interface Session<Request, Result> {
  /** Gives each chunk's result to `take`, in the order of the chunks. */
  run(
    request: Request,
    chunks: number,
    take: (result: Result, chunk: number) => void,
    signal?: AbortSignal,
  ): Promise<void>;
  close(): void;
}

export function openSession<Input, Request, Result>(
  _task: ChunkTask<Input, Request, Result>,
  { local }: SessionSetup<Input, Request, Result>,
): Session<Request, Result> {
  return {
    async run(request, chunks, take, signal): Promise<void> {
      for (let chunk = 0; chunk < chunks; chunk++) {
        signal?.throwIfAborted();
        take(local(chunk, request), chunk);
      }
    },
    close(): void {},
  };
}
