// Expected choices. At each node of the wage, the probability of each point of the budget line is a difference of two
// normal probabilities, so results move continuously with wages and tax rates even where choices jump.
import type { Budget } from "../../budget/budget.js";
import { runsOf } from "../../survey/sample.js";
import type { Behavior, Choices, Welfare } from "../behavior.js";
import { CompensatedThresholds } from "./compensated.js";
import { dagsvikDraws } from "./draws.js";
import type { DagsvikHouseholds, WageType } from "./households.js";
import { JobList } from "./job-list.js";
import { welfareOnLines } from "./welfare.js";

type TypesOf = (i: number) => readonly WageType[];

/** `adder` prepares a run of households, and gives the function that adds the jobs of one of them at one wage. */
function* choicesOverWages(
  { sample, cells }: DagsvikHouseholds,
  typesOf: TypesOf,
  adder: (from: number, to: number) => (jobs: JobList, i: number, type: WageType) => void,
): Generator<Choices> {
  const jobs = new JobList();
  for (const [from, to] of runsOf(sample.hours.length, cells)) {
    const add = adder(from, to);
    for (let i = from; i < to; i++) {
      for (const type of typesOf(i)) add(jobs, i, type);
      jobs.endHousehold();
      if (jobs.isFull || i + 1 === to) yield jobs.take();
    }
  }
}

export function choicesOnGrid(households: DagsvikHouseholds, typesOf: TypesOf, budget: Budget): Generator<Choices> {
  const { line, envelope } = households.newSolvedLine();
  return choicesOverWages(households, typesOf, (from, to) => {
    const lines = households.linesByWage(budget, from, to);
    return (jobs, i, { node, probability, tastes }) => {
      lines.build(line, node, i);
      envelope.solve(line);
      jobs.addPoints(line, envelope, tastes, lines.wage(node, i), probability);
    };
  });
}

export function welfareOnGrid(
  households: DagsvikHouseholds,
  typesOf: TypesOf,
  baseline: Budget,
  reform: Budget,
  threshold: number,
): Welfare {
  const { sample, cells, newSolvedLine, linesByWage } = households;
  const tasteRule = households.tasteRule(baseline, reform);
  const [variation, winners, losers] = [0, 1, 2].map(() => new Float64Array(sample.hours.length));
  const [before, after] = [newSolvedLine(), newSolvedLine()];
  for (const [from, to] of runsOf(sample.hours.length, cells)) {
    const [linesBefore, linesAfter] = [linesByWage(baseline, from, to), linesByWage(reform, from, to)];
    for (let i = from; i < to; i++) {
      for (const { node, probability, tastes } of typesOf(i)) {
        linesBefore.build(before.line, node, i);
        linesAfter.build(after.line, node, i);
        const own = welfareOnLines(before, after, tastes, tasteRule, threshold);
        variation[i] += probability * own.variation;
        winners[i] += probability * own.winners;
        losers[i] += probability * own.losers;
      }
    }
  }
  return { variation, winners, losers };
}

export function dagsvikBehavior(households: DagsvikHouseholds): Behavior {
  const { typesOf, newSolvedLine, linesByWage } = households;
  const { tastes: means, loading, tasteSd } = households.distribution;
  return {
    choices: (budget) => choicesOnGrid(households, typesOf, budget),
    compensatedChoices(baseline: Budget, budget: Budget): Generator<Choices> {
      const [before, { line }] = [newSolvedLine(), newSolvedLine()];
      const thresholds = new CompensatedThresholds(households.tolerance);
      return choicesOverWages(households, typesOf, (from, to) => {
        const [linesBefore, lines] = [linesByWage(baseline, from, to), linesByWage(budget, from, to)];
        return (jobs, i, { node, probability, tastes }) => {
          linesBefore.build(before.line, node, i);
          before.envelope.solve(before.line);
          lines.build(line, node, i);
          thresholds.solve(line, before, tastes);
          jobs.addPoints(line, thresholds, tastes, lines.wage(node, i), probability);
        };
      });
    },
    welfare: (baseline, reform, threshold) => welfareOnGrid(households, typesOf, baseline, reform, threshold),
    equivalentVariation: (baseline, reform) => welfareOnGrid(households, typesOf, baseline, reform, Infinity).variation,
    draws: (count, seed) =>
      dagsvikDraws(households, count, seed, (i, random) => {
        const u = random.normal();
        return [u, means[i] + loading * u + tasteSd * random.normal()];
      }),
  };
}
