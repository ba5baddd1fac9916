// Draws of the extreme-value errors that are the same under every budget, without drawing one for every job.
//
// Let offers arrive at random times t, each for a job picked uniformly. A job's first arrival is exponential, so
// -log t is its extreme-value error, and the best job is the one with the highest odds/t. Once the highest odds of all,
// over the present t, fall short of the best so far, no later arrival can win.
import type { Budget } from "../../budget/budget.js";
import type { Jobs } from "../../budget/jobs.js";
import { evenStarts } from "../../kernel/frame.js";
import { randomStream } from "../../numerics/random.js";
import type { Sample } from "../../survey/sample.js";
import type { Draws } from "../behavior.js";
import type { Run } from "./menu.js";
import { type Ladder, ladderOf } from "./welfare.js";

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

/** The draws of a run's households, numbered household by household, listed under the type that each picks. */
function rowsByType({ from, to, types }: Run, sample: Sample, count: number, seed: number): number[][] {
  const rows = types.map((): number[] => []);
  for (let i = 0; i < to - from; i++) {
    const random = randomStream(seed, "type", sample.rows[from + i]);
    for (let draw = 0; draw < count; draw++) {
      let left = types.length > 1 ? random.uniform() : 0;
      let type = 0;
      while (type + 1 < types.length && left >= types[type].share) left -= types[type++].share;
      rows[type].push(i * count + draw);
    }
  }
  return rows;
}

export function drawsOn(run: Run, sample: Sample, count: number, seed: number, steps: number): Draws {
  const { from, to, types } = run;
  const households = to - from;
  const rows = rowsByType(run, sample, count, seed);
  const drawn = types.flatMap((type, t) => (rows[t].length > 0 ? [[type, rows[t]] as const] : []));

  function raceOf({ starts }: Jobs, row: number): Race {
    const i = Math.floor(row / count);
    const size = starts[i + 1] - starts[i];
    return (arrive) => {
      const random = randomStream(seed, "offers", sample.rows[from + i], row % count);
      let time = -Math.log(random.uniform());
      while (arrive(starts[i] + Math.floor(size * random.uniform()), time)) time -= Math.log(random.uniform());
    };
  }

  return {
    choose(budget: Budget): Jobs {
      const hours: Float64Array[] = [];
      const wages: Float64Array[] = [];
      for (const [type, own] of drawn) {
        const menu = type.open();
        const { jobs } = menu;
        const odds = menu.oddsUnder(budget).odds;
        const taken = own.map((row) => winnerOf(raceOf(jobs, row), odds).job);
        const record = (columns: Float64Array[], k: number, values: Float64Array): void => {
          columns[k] ??= new Float64Array(households * count);
          for (let n = 0; n < own.length; n++) columns[k][own[n]] = values[taken[n]];
        };
        for (const [k, values] of jobs.hours.entries()) record(hours, k, values);
        for (const [k, values] of jobs.wages?.entries() ?? []) if (values) record(wages, k, values);
      }
      return { from, households, starts: evenStarts(households, count), hours, wages: hours.map((_, k) => wages[k]) };
    },

    equivalentVariation(baseline: Budget, reform: Budget): Float64Array {
      const variations = new Float64Array(households * count);
      for (const [type, own] of drawn) {
        const ladder = ladderOf(type.open(), baseline, reform, steps);
        const { jobs } = ladder.menu;
        const tops: number[][] = [];
        for (const row of own) {
          const i = Math.floor(row / count);
          // A job with odds above the cap all but surely arrives in time, so the cap only bounds the work.
          tops[i] ??= ladder.rungs.map((rung) => Math.min(highest(rung, jobs.starts[i], jobs.starts[i + 1]), 1e3));
          variations[row] = variationIn(raceOf(jobs, row), ladder, i, tops[i]);
        }
      }
      return variations;
    },
  };
}
