// WebAssembly has no prefetch instruction. So the loops that are bound by arithmetic read a word of the next block at
// each step, and that block is in cache by the time that the loops which are bound by memory want it.

let next: usize = 0;
let end: usize = 0;

/** Names the bytes that will be needed next. */
export function readAhead(from: usize, bytes: usize): void {
  next = from;
  end = from + bytes;
}

/** The address from which a loop over `bytes` is to read twice as many. With nothing left, it is 0. */
export function claimReadAhead(bytes: usize): usize {
  if (next >= end) return 0;
  const from = min(next, end - min(end, 2 * bytes));
  next += 2 * bytes;
  return from;
}
