// One pass over numbered chunks. Threads claim chunks from a counter in shared memory, so none waits to be given
// work, and a thread that is slow, or still starting, simply claims fewer.

export interface Pass<Request> {
  readonly id: number;
  readonly request: Request;
  readonly chunks: number;
  /** Whether workers send their results. If not, the chunks write them to shared memory. */
  readonly sendsResults: boolean;
  readonly counters: Int32Array;
}

/** A worker's message about one chunk. An exception cannot cross threads whole, so only the failure is reported. */
export interface Reply<Result> {
  readonly pass: number;
  readonly chunk: number;
  readonly failed?: true;
  readonly result?: Result;
}

/** The counters: the next chunk to claim, the first that may not be claimed yet, and how many are finished. */
const [NEXT, LIMIT, FINISHED] = [0, 1, 2];

let passes = 0;

export function newPass<Request>(request: Request, chunks: number, sendsResults: boolean): Pass<Request> {
  const counters = new Int32Array(new SharedArrayBuffer(12));
  counters[LIMIT] = chunks;
  return { id: passes++, request, chunks, sendsResults, counters };
}

export function unclaimedChunks({ chunks, counters }: Pass<unknown>): number {
  return chunks - Atomics.load(counters, NEXT);
}

/** The next chunk, or undefined if none is left below the limit. */
export function claimChunk({ chunks, counters }: Pass<unknown>): number | undefined {
  for (;;) {
    const next = Atomics.load(counters, NEXT);
    if (next >= Math.min(chunks, Atomics.load(counters, LIMIT))) return undefined;
    if (Atomics.compareExchange(counters, NEXT, next, next + 1) === next) return next;
  }
}

export function limitClaims({ counters }: Pass<unknown>, limit: number): void {
  Atomics.store(counters, LIMIT, limit);
  Atomics.notify(counters, LIMIT);
}

export function stopClaims(pass: Pass<unknown>): void {
  Atomics.store(pass.counters, NEXT, pass.chunks);
  limitClaims(pass, pass.chunks);
}

/** Node 20 has `waitAsync`, though its edition of the language does not. */
const atomics = Atomics as unknown as {
  waitAsync(words: Int32Array, index: number, value: number): { value: unknown };
};

/** Resolves when the limit no longer holds back the next chunk. */
export async function limitRaised({ chunks, counters }: Pass<unknown>): Promise<void> {
  const limit = Atomics.load(counters, LIMIT);
  if (limit < chunks && Atomics.load(counters, NEXT) === limit) await atomics.waitAsync(counters, LIMIT, limit).value;
}

export function finishChunk({ chunks, counters }: Pass<unknown>): void {
  if (Atomics.add(counters, FINISHED, 1) + 1 === chunks) Atomics.notify(counters, FINISHED);
}

/** Blocks the thread until every chunk is finished. */
export function waitUntilFinished({ chunks, counters }: Pass<unknown>): void {
  for (let done = Atomics.load(counters, FINISHED); done < chunks; done = Atomics.load(counters, FINISHED)) {
    Atomics.wait(counters, FINISHED, done);
  }
}
