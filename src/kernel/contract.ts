// What the TypeScript side and the WebAssembly side agree on. Both compile this file.

/** An instruction is the words [opcode, level, result slot, number of operands, operand slots...]. */
export enum Opcode {
  add,
  subtract,
  multiply,
  scale,
  divide,
  power,
  min,
  max,
  less,
  lessOrEqual,
  equal,
  abs,
  floor,
  sqrt,
  exp,
  log,
  missing,
  /** Φ(-|z|) exp(z²/2) */
  scaledTail,
  /** exp(-z²/2) */
  gaussian,
  boxcoxOfLog,
  /** These two take z, its scaled tail and its `gaussian`, which a value and its slope thus share. */
  logNormalCdf,
  inverseMills,
  boxcoxSlope,
  select,
  /** max(min(x, cap) - threshold, 0), for a cap and a threshold that are the same throughout: one bracket of a schedule. */
  excess,
  copy,
  spread,
  total,
  /** total(scale(a, b)), for one to four b. Its operands are a, the first b, and each further b with its result's slot. */
  dot,
  /** base + c₁x₁ + c₂x₂ + c₃x₃, with one to three terms whose coefficients are of a lower level. */
  combine,
}

/** Byte addresses of the tables that `wasm.ts` fills. The compiler's own data lies below them. */
export enum Address {
  /** 2^(i/256) for i = 0..255, with i · 2⁴⁴ taken from its bits */
  powersOfTwo = 32768,
  /** Coefficients of (1 + 2x) erfcx(x) in powers of t = (x - 4)/(x + 4) */
  erfcxSeries = 34816,
  free = 36864,
}

export enum Size {
  /** Short loops take this many values at a time. Every vector has space for as many past its end, and a scalar is repeated as often. */
  lanes = 8,
  /** `scaledTail` is written out for this many. */
  erfcxTerms = 24,
  erfcxCentre = 4,
}
