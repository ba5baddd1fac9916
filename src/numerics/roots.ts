/** Two points between which a function changes sign, with its values there. */
export interface Bracket {
  readonly a: number;
  readonly b: number;
  readonly atA: number;
  readonly atB: number;
}

/** Brent's method. It ends within `tolerance` of a root, or of a jump across zero. */
export function findRoot(f: (x: number) => number, bracket: Bracket, tolerance = 0): number {
  let { a, b, atA, atB } = bracket;
  let [c, atC] = [a, atA];
  let step = b - a;
  let stepBefore = step;
  for (let iteration = 0; iteration < 500; iteration++) {
    if (Math.sign(atB) === Math.sign(atC)) {
      c = a;
      atC = atA;
      step = stepBefore = b - a;
    }
    if (Math.abs(atC) < Math.abs(atB)) [a, atA, b, atB, c, atC] = [b, atB, c, atC, b, atB];
    const least = 2 * Number.EPSILON * Math.abs(b) + tolerance / 2;
    const half = (c - b) / 2;
    if (Math.abs(half) <= least || atB === 0) break;

    const secant = (-atB * (b - a)) / (atB - atA);
    const guess =
      a === c ? secant : (atB / (atC - atA)) * (((c - b) * atA) / (atC - atB) - ((a - b) * atC) / (atA - atB));
    const isSafe =
      Math.abs(stepBefore) >= least &&
      Math.abs(atA) > Math.abs(atB) &&
      guess / half > 0 &&
      Math.abs(guess) < Math.min(1.5 * Math.abs(half) - least / 2, Math.abs(stepBefore) / 2);
    stepBefore = isSafe ? step : half;
    step = isSafe ? guess : half;
    a = b;
    atA = atB;
    b += Math.abs(step) > least ? step : Math.sign(half) * least;
    atB = f(b);
  }
  return b;
}
