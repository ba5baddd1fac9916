// Draws of the extreme-value errors that are the same under every budget, without drawing one for every job.
//
// Let offers arrive at random times t, each for a job picked uniformly. A job's first arrival is exponential, so
// -log t is its extreme-value error, and the best job is the one with the highest odds/t. Once the highest odds of all,
// over the present t, fall short of the best so far, no later arrival can win.
import { type Budget, incomesAt } from "../../budget/budget.js";
import type { Jobs } from "../../budget/jobs.js";
import { evenStarts } from "../../kernel/frame.js";
import { randomStream } from "../../numerics/random.js";
import type { Draws } from "../../simulation/behavior.js";
import type { Sample } from "../../survey/sample.js";
import { type Ladder, ladderOf } from "./ladder.js";
import type { Menu } from "./menu.js";

/** Calls `visit` for one draw's arrivals in order, until it returns false. */
type Race = (visit: (job: number, time: number) => boolean) => void;

function highest(odds: Float64Array, first: number, end: number): number {
  let most = 0;
  for (let j = first; j < end; j++) if (odds[j] > most) most = odds[j];
  return most;
}

/** The odds must be shifted so that the household's highest is 1. */
function winnerOf(race: Race, odds: Float64Array): { job: number; score: number } {
  const best = { job: -1, score: 0 };
  race((job, time) => {
    if (odds[job] > best.score * time) [best.job, best.score] = [job, odds[job] / time];
    return best.score * time < 1;
  });
  return best;
}

/** The least k at which some job under "from" plus k matches the winner under "to". `tops` is the highest odds by rung. */
function variationIn(race: Race, ladder: Ladder, i: number, tops: readonly number[]): number {
  const { gaps, odds, lowest, spacing, rungs } = ladder;
  if (spacing[i] === 0) return lowest[i];
  const winner = winnerOf(race, odds);
  let least = gaps[winner.job];
  race((job, time) => {
    const top = Math.max(0, Math.min(rungs.length - 1, Math.ceil((least - lowest[i]) / spacing[i])));
    const needed = winner.score * time;
    if (gaps[job] < least && rungs[top][job] > needed) {
      let m = top;
      while (m > 0 && rungs[m - 1][job] > needed) m--;
      // Log odds are nearly straight between rungs. Below subsistence they are undefined, and the rung above stands in.
      const back = m > 0 ? Math.log(rungs[m][job] / needed) / Math.log(rungs[m][job] / rungs[m - 1][job]) : 0;
      least = Math.min(least, Math.max(gaps[job], lowest[i] + (m - back) * spacing[i]));
    }
    return tops[top] > needed;
  });
  return least;
}

/** A draw's type is picked by the types' shares. */
export function drawsOn(menus: readonly Menu[], sample: Sample, count: number, seed: number, steps: number): Draws {
  const { from, households } = menus[0].jobs;

  /** Visits every draw in which the household is of the given type. */
  function eachDraw(type: number, i: number, visit: (race: Race, row: number) => void): void {
    const { starts } = menus[type].jobs;
    const size = starts[i + 1] - starts[i];
    for (let draw = 0; draw < count; draw++) {
      let left = menus.length > 1 ? randomStream(seed, "type", sample.rows[from + i], draw).uniform() : 0;
      let own = 0;
      while (own + 1 < menus.length && left >= menus[own].share) left -= menus[own++].share;
      if (own !== type) continue;
      const race: Race = (arrive) => {
        const random = randomStream(seed, "offers", sample.rows[from + i], draw);
        let time = -Math.log(random.uniform());
        while (arrive(starts[i] + Math.floor(size * random.uniform()), time)) time -= Math.log(random.uniform());
      };
      visit(race, i * count + draw);
    }
  }

  return {
    choose(budget: Budget): Jobs {
      const column = (): Float64Array => new Float64Array(households * count);
      const hours = menus[0].jobs.hours.map(column);
      const wages = menus[0].jobs.wages?.map((own) => own && column());
      menus.forEach((menu, type) => {
        const { jobs } = menu;
        const { consumption } = incomesAt(budget, jobs);
        const odds = menu.odds(consumption, menu.peak(consumption));
        for (let i = 0; i < households; i++) {
          eachDraw(type, i, (race, row) => {
            const { job } = winnerOf(race, odds);
            for (const [k, own] of hours.entries()) own[row] = jobs.hours[k][job];
            for (const [k, own] of wages?.entries() ?? []) if (own) own[row] = jobs.wages?.[k]?.[job] as number;
          });
        }
      });
      return { from, households, starts: evenStarts(households, count), hours, wages };
    },

    equivalentVariation(baseline: Budget, reform: Budget): Float64Array {
      const variations = new Float64Array(households * count);
      menus.forEach((menu, type) => {
        const ladder = ladderOf(menu, baseline, reform, steps);
        const { starts } = menu.jobs;
        for (let i = 0; i < households; i++) {
          // A job with odds above the cap all but surely arrives in time, so the cap only bounds the work.
          const tops = ladder.rungs.map((rung) => Math.min(highest(rung, starts[i], starts[i + 1]), 1e3));
          eachDraw(type, i, (race, row) => {
            variations[row] = variationIn(race, ladder, i, tops);
          });
        }
      });
      return variations;
    },
  };
}
