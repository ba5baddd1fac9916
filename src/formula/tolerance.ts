// When two doubles count as the same number. The kernel's WebAssembly compiles this file too.

/** Numbers are equal if they differ by at most this share of the smaller one: 1500 * 8.8 equals 13200. */
export const RELATIVE_TOLERANCE = 1e-12;
/** The difference may never be larger than this, so that long ids and large amounts in cents stay apart. */
export const LARGEST_TOLERANCE = 5e-7;
