// The points around a centre that determine a quadratic, and the quadratics through values at them.
import type { Vector } from "../../numerics/linear-algebra.js";
import type { Box, Quadratic } from "./quadratic.js";

/** Several figures at a point, or undefined where the point is infeasible. */
export type PointFunction = (point: Vector) => Promise<Vector | undefined>;

/** To about a millionth of the bounds' width, so that a tax file shows no more digits than mean something. */
export function roundedInto(bounds: Box, point: Vector): number[] {
  return point.map((value, k) => {
    const [lower, upper] = bounds[k];
    const places = 6 - Math.round(Math.log10(upper - lower));
    const rounded = Number(value.toFixed(Math.min(100, Math.max(0, places))));
    return Math.min(upper, Math.max(lower, rounded));
  });
}

export interface Stencil {
  /** The centre comes first. The others differ from it in one coordinate or in two. */
  readonly points: readonly Vector[];
  /** By point. */
  readonly values: readonly Vector[];
  readonly radii: Vector;
  /** By coordinate: whether the point one radius down, and that one radius up, was infeasible. */
  readonly blocked: readonly (readonly [down: boolean, up: boolean])[];
}

/** Two points on each axis and one in each plane. Beside a bound or an infeasible point, both lie on the other side. */
export async function stencilAround(
  evaluate: PointFunction,
  bounds: Box,
  centre: Vector,
  radii: Vector,
): Promise<Stencil> {
  const [points, values] = [[centre], [(await evaluate(centre)) as Vector]];
  async function add(point: Vector): Promise<boolean> {
    const found = await evaluate(point);
    if (found) {
      points.push(point);
      values.push(found);
    }
    return found !== undefined;
  }
  const axes: number[][] = [];
  const blocked: [boolean, boolean][] = [];
  for (const [k, [lower, upper]] of bounds.entries()) {
    const [onAxis, failed]: number[][] = [[], []];
    for (const offset of [1, -1, 2, -2]) {
      const wanted = centre[k] + offset * radii[k];
      if (onAxis.length === 2 || wanted < lower || wanted > upper || failed.includes(Math.sign(offset))) continue;
      const [value] = roundedInto([bounds[k]], [wanted]);
      if (await add(centre.with(k, value))) onAxis.push(value);
      else failed.push(offset);
    }
    axes.push(onAxis);
    blocked.push([failed.includes(-1), failed.includes(1)]);
  }
  for (let i = 0; i < centre.length; i++) {
    for (let j = 0; j < i; j++) {
      const corners = axes[i].flatMap((a) => axes[j].map((b) => centre.with(i, a).with(j, b)));
      for (const corner of corners) if (await add(corner)) break;
    }
  }
  return { points, values, radii, blocked };
}

/** The quadratic through one figure at the stencil's points, in radii from the centre. What no point determines is 0. */
export function quadraticThrough({ points, radii }: Stencil, figures: Vector): Quadratic {
  const [[centre], [value]] = [points, figures];
  const moves = points.map((point, p) => {
    const s = point.map((own, k) => (own - centre[k]) / radii[k]);
    return { s, axes: [...s.keys()].filter((k) => s[k] !== 0), rise: figures[p] - value };
  });
  const gradient = centre.map(() => 0);
  const hessian = centre.map(() => centre.map(() => 0));
  for (const k of centre.keys()) {
    const [a, b] = moves.filter(({ axes }) => axes.length === 1 && axes[0] === k);
    if (b) hessian[k][k] = (2 * (a.rise / a.s[k] - b.rise / b.s[k])) / (a.s[k] - b.s[k]);
    if (a) gradient[k] = a.rise / a.s[k] - (hessian[k][k] * a.s[k]) / 2;
  }
  for (const { s, axes, rise } of moves.filter((move) => move.axes.length === 2)) {
    const [i, j] = axes;
    const [first, second] = axes.map((k) => s[k] * (gradient[k] + (hessian[k][k] * s[k]) / 2));
    hessian[i][j] = hessian[j][i] = (rise - first - second) / (s[i] * s[j]);
  }
  return { value, gradient, hessian };
}

/** One quadratic for each figure. `values` go by point, and are the stencil's own by default. */
export function quadraticsOf(stencil: Stencil, values: readonly Vector[] = stencil.values): Quadratic[] {
  return values[0].map((_, figure) =>
    quadraticThrough(
      stencil,
      values.map((own) => own[figure]),
    ),
  );
}

/** The bounds in radii from the centre, within `reach` of it, and closed toward infeasible points. */
export function boxAround({ points: [centre], radii, blocked }: Stencil, bounds: Box, reach: number): Box {
  return bounds.map(([lower, upper], k) => [
    blocked[k][0] ? 0 : Math.max(-reach, (lower - centre[k]) / radii[k]),
    blocked[k][1] ? 0 : Math.min(reach, (upper - centre[k]) / radii[k]),
  ]);
}
