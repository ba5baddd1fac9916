/** Random numbers from one stream. */
export interface RandomStream {
  /** Uniform on the open interval (0, 1). */
  uniform(): number;
  normal(): number;
  /** Standard extreme-value, the error of the logit model. */
  gumbel(): number;
}

/** A bijection on 32-bit words in which each input bit flips about half of the output bits. */
function mix(word: number): number {
  let x = Math.imul(word ^ (word >>> 16), 0x21f0aaad);
  x = Math.imul(x ^ (x >>> 15), 0x735a2d97);
  return x ^ (x >>> 15);
}

/**
 * A counter-based generator: the n-th number is a hash of n and the stream's key. Key a stream by its purpose and by
 * household, replicate or draw, and results do not depend on the order of work or the number of threads.
 *
 *     randomStream(seed, "alternatives", row).uniform()
 */
export function randomStream(seed: number, purpose: string, ...keys: readonly number[]): RandomStream {
  let low = 0x243f6a88;
  let high = 0x13198a2e;
  const absorb = (word: number): void => {
    low = mix(low ^ word) + high;
    high = mix(high + low + 0x9e3779b9);
  };
  for (let i = 0; i < purpose.length; i++) absorb(purpose.charCodeAt(i));
  for (const key of [seed, ...keys]) {
    absorb(key | 0);
    absorb(Math.floor(key / 2 ** 32));
  }
  let counter = 0;
  const word = (): number => mix(mix(low + Math.imul(++counter, 0x9e3779b9)) ^ high);
  const uniform = (): number => ((word() >>> 6) * 2 ** 26 + (word() >>> 6) + 0.5) / 2 ** 52;
  return {
    uniform,
    normal: (): number => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()),
    gumbel: (): number => -Math.log(-Math.log(uniform())),
  };
}

/** The n-th of the uniforms that a random 32-bit key stands for, where only some of them are needed. */
export function uniformAt(key: number, n: number): number {
  return ((mix(mix(key + Math.imul(n + 1, 0x9e3779b9)) ^ key) >>> 0) + 0.5) / 2 ** 32;
}
