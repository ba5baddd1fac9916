import { type BudgetSegment, consumptionOn, jumpsBetween } from "./segments.js";

/** Whether the budget set is convex: the line has no jump, and its net wage never rises. */
export function isConvex(segments: readonly BudgetSegment[]): boolean {
  return segments.every(
    (after, k) => k === 0 || (!jumpsBetween(segments[k - 1], after) && after.netWage <= segments[k - 1].netWage),
  );
}

/** The lowest concave line that is nowhere below the budget line: the edge of the budget set's convex hull. */
export function convexHull(segments: readonly BudgetSegment[]): BudgetSegment[] {
  const corners: { hours: number; consumption: number }[] = [];
  const slope = (k: number, hours: number, consumption: number): number =>
    (consumption - corners[k].consumption) / (hours - corners[k].hours);
  for (const segment of segments) {
    for (const hours of [segment.from, segment.to]) {
      let consumption = consumptionOn(segment, hours);
      if (corners.at(-1)?.hours === hours) consumption = Math.max(consumption, corners.pop()?.consumption ?? -Infinity);
      for (let last = corners.length - 1; last > 0; last--) {
        const before = slope(last - 1, corners[last].hours, corners[last].consumption);
        if (slope(last, hours, consumption) < before - 1e-12 * Math.abs(before)) break;
        corners.pop();
      }
      corners.push({ hours, consumption });
    }
  }
  return corners.slice(1).map(({ hours, consumption }, k) => {
    const netWage = slope(k, hours, consumption);
    const virtualIncome = consumption - netWage * hours;
    return { from: corners[k].hours, to: hours, netWage, virtualIncome, includesFrom: true, includesTo: true };
  });
}
