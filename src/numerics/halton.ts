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
 * It gives the points from the `from`-th up to `length`.
 */
export function halton(dimension: number, length: number, seed: number, from = 0): Float64Array {
  const base = primeAt(dimension);
  const random = randomStream(seed, "halton", dimension);
  const places = Array.from({ length: Math.ceil(20 / Math.log2(base)) }, () => shuffledDigits(base, random));
  const widths: number[] = [];
  for (let width = 1; widths.length < places.length; widths.push(width)) width /= base;
  const points = new Float64Array(length - from);
  for (let n = from; n < length; n++) {
    let point = 0;
    for (let place = 0, rest = n; place < places.length; place++) {
      const higher = (rest / base) | 0;
      point += places[place][rest - higher * base] * widths[place];
      rest = higher;
    }
    points[n - from] = point + widths[places.length - 1] / 2;
  }
  return points;
}

/** A prime, so that no two of the first so many people start at the same place. */
const STARTING_PLACES = 65_521;

/** The draws of the latest seed. A rough fit, the final one and every replicate take the same. */
let latest: { readonly seed?: number; readonly normals: Float64Array[] } = { normals: [] };

/**
 * Standard normal Halton draws, one array for each dimension. Any run of the sequence covers the space evenly, so each
 * person takes a run of one shared sequence, and memory does not grow with the number of people.
 */
export function normalHaltonDraws(dimensions: number, draws: number, seed: number): Float64Array[] {
  const length = STARTING_PLACES + draws;
  if (latest.seed !== seed) latest = { seed, normals: [] };
  const { normals } = latest;
  return Array.from({ length: dimensions }, (_, k) => {
    const known = normals[k] ?? new Float64Array(0);
    if (known.length < length) {
      normals[k] = new Float64Array(length);
      normals[k].set(known);
      normals[k].set(halton(k, length, seed, known.length).map(normalQuantile), known.length);
    }
    return normals[k].slice(0, length);
  });
}

/** Where in `normalHaltonDraws` the draws of the person with this key begin. */
export function firstDraw(key: number, draws: number): number {
  return (key * draws) % STARTING_PLACES;
}
