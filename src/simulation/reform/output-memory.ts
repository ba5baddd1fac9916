// Most results are sums. Those that grow with the survey are checked against memory before the first pass.
import { count } from "../../input/phrases.js";
import { requireMemory } from "../../parallel/required-memory.js";
import type { ReformOptions } from "../options.js";
import type { Simulator } from "../simulator.js";
import { MOST_DRAWS } from "./taste-draws.js";

export function requireOutputMemory(
  { workers, simulated }: Simulator,
  reforms: number,
  { draws = 0, perHousehold }: ReformOptions,
): void {
  const households = simulated.weights.length;
  const under = `under ${count(reforms + 1, "tax system")}`;
  // Each tax system has two columns for a worker, and four or five for the household.
  const outcomes = (reforms + 1) * (2 * workers.length + 5);
  // More draws than the limit have a message of their own.
  if (draws * households <= MOST_DRAWS) {
    requireMemory({
      work: `Keeping ${count(draws, "draw")} for each of ${count(households, "household")} ${under}`,
      // Weights, and the orders that quantiles need, come on top.
      bytes: 8 * draws * households * (outcomes + workers.length + 6),
      units: draws,
      unit: "draw",
      remedy: "Lower --draws, simulate fewer reforms at once",
    });
  }
  if (!perHousehold) return;
  requireMemory({
    work: `Listing the results of ${count(households, "household")} ${under}`,
    // The table is held twice while it is put in the survey's order.
    bytes: 2 * 8 * households * (outcomes + workers.length + 4),
    units: households,
    unit: "household",
    remedy: "Leave out --per-household, simulate fewer reforms at once",
  });
}
