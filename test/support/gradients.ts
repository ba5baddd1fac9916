import { expect } from "vitest";

/** A five-point difference. */
export function slopeOf(f, x, h = 1e-4 * Math.max(Math.abs(x), 0.01)) {
  return (8 * (f(x + h) - f(x - h)) - (f(x + 2 * h) - f(x - 2 * h))) / (12 * h);
}

export function expectNear(actual, expected, relative, absolute = 0) {
  expect(Math.abs(actual - expected), `${actual} against ${expected}`).toBeLessThanOrEqual(
    absolute + relative * Math.abs(expected),
  );
}

/** Holds a likelihood's gradient against differences of its value. */
export function expectGradientToMatch(likelihood, theta, relative = 1e-6) {
  const { gradient } = likelihood.evaluate(theta);
  theta.forEach((x, k) => {
    const numeric = slopeOf((moved) => likelihood.evaluate(theta.with(k, moved)).value, x);
    expectNear(gradient[k], numeric, relative, relative);
  });
}
