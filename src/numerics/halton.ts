import { normalQuantile } from "./normal.js";
import { type RandomStream, randomStream } from "./random.js";

/** The n-th prime, counted from 0. */
function primeAt(n: number): number {
  const primes: number[] = [];
  for (let candidate = 2; primes.length <= n; candidate++) {
    if (primes.every((prime) => candidate % prime !== 0)) primes.push(candidate);
  }
  return primes[n];
}

function shuffledDigits(base: number, random: RandomStream): number[] {
  const keys = Array.from({ length: base }, () => random.uniform());
  return keys.map((_, digit) => digit).sort((a, b) => keys[a] - keys[b]);
}

/**
 * One dimension of Halton's sequence: the digits of n in a prime base, mirrored behind the point. Each place has its own
 * seeded permutation of the digits, without which the dimensions of large bases would move together.
 */
export function halton(dimension: number, length: number, seed: number): Float64Array {
  const base = primeAt(dimension);
  const random = randomStream(seed, "halton", dimension);
  const places = Array.from({ length: Math.ceil(20 / Math.log2(base)) }, () => shuffledDigits(base, random));
  return Float64Array.from({ length }, (_, n) => {
    let [point, width, rest] = [0, 1, n];
    for (const digits of places) {
      width /= base;
      point += digits[rest % base] * width;
      rest = Math.floor(rest / base);
    }
    return point + width / 2;
  });
}

/** A prime, so that no two of the first so many people start at the same place. */
const STARTING_PLACES = 65_521;

/**
 * Standard normal Halton draws, one array for each dimension. Any run of the sequence covers the space evenly, so each
 * person takes a run of one shared sequence, and memory does not grow with the number of people.
 */
export function normalHaltonDraws(dimensions: number, draws: number, seed: number): Float64Array[] {
  return Array.from({ length: dimensions }, (_, k) => halton(k, STARTING_PLACES + draws, seed).map(normalQuantile));
}

/** Where in `normalHaltonDraws` the draws of the person with this key begin. */
export function firstDraw(key: number, draws: number): number {
  return (key * draws) % STARTING_PLACES;
}
