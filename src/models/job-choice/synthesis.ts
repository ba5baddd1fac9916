// Draws a survey by plain utility maximization: list jobs, add an extreme-value error to the utility of each, and take the best.
//
// A range of hours or wages is cut into narrow cells. Each household is offered one job at a random place in each, which
// stands for all the cell's offers: the best of n errors is one error plus log n.
import { type Budget, choosers, incomesAt, type Worker } from "../../budget/budget.js";
import type { Jobs } from "../../budget/jobs.js";
import { apply, type Input } from "../../formula/graph.js";
import { InputError } from "../../input/errors.js";
import { vectorFunction } from "../../kernel/evaluate.js";
import { evenStarts, withInputs } from "../../kernel/frame.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { normalPdf } from "../../numerics/normal.js";
import { type RandomStream, randomStream } from "../../numerics/random.js";
import { sum } from "../../numerics/statistics.js";
import { runsOf, valuesIn } from "../../survey/sample.js";
import { classShares, drawClass, membershipIn } from "../latent-classes/shares.js";
import { CLASS } from "../latent-classes/spec.js";
import { indexValues, type LinearIndex } from "../linear-index.js";
import type { Outcome } from "../model.js";
import { type BoundJobChoiceSpec, jobFrame, valuesAt } from "./bound-spec.js";
import { explainNoAvailableJob } from "./odds.js";
import { type Offers, splitRange } from "./offers.js";
import { spanAt } from "./wage-offers.js";

interface Offer {
  readonly hours: number;
  readonly wage: number;
  /** The log of the number of offers that it stands for. */
  readonly logCount: number;
}

/** Lists the offers to one worker of the i-th household. There are as many for every household. */
type OfferGenerator = (i: number, random: RandomStream) => Offer[];

/** Cells in a range of hours, and in a standard deviation of log wage, by the number of ranges of either kind. */
const CELLS = [
  { hours: 1, wages: 1 },
  { hours: 200, wages: 10 },
  { hours: 32, wages: 3 },
  { hours: 16, wages: 1.5 },
  { hours: 10, wages: 1 },
] as const;

function offerGeneratorOf(
  offers: Offers,
  worker: Worker,
  rows: Int32Array,
  valueOfNode: (node: Input) => number,
  nodeCounts: (typeof CELLS)[number],
): OfferGenerator {
  const valuesOf = (index: LinearIndex): Float64Array => indexValues(index, index.coefficients.map(valueOfNode), rows);
  const cells = (offers.points?.map((point) => [point, point]) ?? splitRange(offers, nodeCounts.hours)).map(
    ([from, to]) => {
      const peaks = offers.peaks.filter((peak) => peak.from <= from && from < peak.to);
      return { from, to, count: (to - from || 1) * Math.exp(sum(peaks.map(({ node }) => valueOfNode(node)))) };
    },
  );
  const market = cells.filter(({ to }) => to > 0);
  const marketCount = sum(market.map(({ count }) => count));
  const availability = offers.availability && valuesOf(offers.availability);
  const nonWorkCount = availability ? 1 : cells.find(({ to }) => to === 0)?.count;
  const wages = offers.wages && { ...spanAt(offers.wages, valueOfNode), means: valuesOf(offers.wages.mean) };
  const width = wages ? Math.log(wages.highest / wages.lowest) : 0;
  const wageCells = wages ? Math.min(400, Math.ceil((nodeCounts.wages * width) / wages.sigma)) : 1;

  return (i, random) => {
    const given = worker.wages[i] * Math.exp((worker.wageErrors?.[i] ?? 0) * random.normal());
    const scale = availability ? Math.exp(availability[i]) / marketCount : 1;
    const list: Offer[] =
      nonWorkCount === undefined ? [] : [{ hours: 0, wage: given, logCount: Math.log(nonWorkCount) }];
    for (const { from, to, count } of market) {
      for (let m = 0; m < wageCells; m++) {
        const hours = from + (to - from) * random.uniform();
        const wage = wages ? wages.lowest * Math.exp((width * (m + random.uniform())) / wageCells) : given;
        const share = wages
          ? (normalPdf((Math.log(wage) - wages.means[i]) / wages.sigma) * width) / (wageCells * wages.sigma)
          : 1;
        list.push({ hours, wage, logCount: Math.log(scale * count * share) });
      }
    }
    return list;
  };
}

/** Every combination of the workers' offers, for the households from `from` on. */
function combine(
  from: number,
  lists: readonly (readonly Offer[][])[],
  size: number,
): Jobs & { readonly wages: Float64Array[]; readonly logCounts: Float64Array } {
  const column = (): Float64Array => new Float64Array(lists.length * size);
  const [hours, wages, logCounts] = [lists[0].map(column), lists[0].map(column), column()];
  lists.forEach((own, i) => {
    let stride = 1;
    own.forEach((offers, k) => {
      for (let n = 0, j = i * size; n < size; n++, j++) {
        const offer = offers[Math.floor(n / stride) % offers.length];
        hours[k][j] = offer.hours;
        wages[k][j] = offer.wage;
        logCounts[j] += offer.logCount;
      }
      stride *= offers.length;
    });
  });
  return { from, households: lists.length, starts: evenStarts(lists.length, size), hours, wages, logCounts };
}

export function synthesizeJobs(boundSpec: BoundJobChoiceSpec, budget: Budget, theta: Vector, seed: number): Outcome[] {
  const { offers, utility, tastes, classes, nodes } = boundSpec;
  const { sample } = budget;
  const workers = choosers(budget);
  const ranges = offers.filter((own) => !own.points).length + offers.filter((own) => own.wages).length;
  const generators = Array.from({ length: classes?.count ?? 1 }, (_, c) =>
    offers.map((own, k) =>
      offerGeneratorOf(own, workers[k], sample.rows, valuesAt(boundSpec, theta, c), CELLS[ranges]),
    ),
  );
  const shares = classes && classShares(classes, membershipIn(classes, sample.rows), theta);
  const size = generators[0].reduce((product, list) => product * list(0, randomStream(0, "count")).length, 1);
  const computeUtility = vectorFunction([apply("spread", utility.formula.value)]);

  const [hours, wages] = [0, 1].map(() => workers.map(() => new Float64Array(sample.households)));
  const withoutJob: number[] = [];
  for (const [from, to] of runsOf(sample.households, size)) {
    const streams = Array.from({ length: to - from }, (_, i) => randomStream(seed, "synthesis", from + i));
    const drawnClasses = Float64Array.from(streams, (random, i) => (shares ? drawClass(shares, from + i, random) : 0));
    const jobs = combine(
      from,
      streams.map((random, i) => generators[drawnClasses[i]].map((list) => list(from + i, random))),
      size,
    );
    const [utilities] = computeUtility(
      withInputs(jobFrame(boundSpec, budget, jobs), [
        [utility.consumption, incomesAt(budget, jobs).netOfWorkCosts],
        ...tastes.shocks.map((shock) => [shock, Float64Array.from(streams, (random) => random.normal())] as const),
        [CLASS, drawnClasses],
        ...nodes.map((node, k) => [node, theta[k]] as const),
      ]),
    );
    streams.forEach((random, i) => {
      let [taken, best] = [-1, -Infinity];
      for (let j = i * size; j < (i + 1) * size; j++) {
        const own = utilities[j] + jobs.logCounts[j] + random.gumbel();
        if (own > best) [taken, best] = [j, own];
      }
      if (taken < 0) withoutJob.push(from + i);
      workers.forEach((_, k) => {
        hours[k][from + i] = jobs.hours[k][taken];
        wages[k][from + i] = jobs.hours[k][taken] > 0 ? jobs.wages[k][taken] : Number.NaN;
      });
    });
  }
  if (withoutJob.length > 0) throw new InputError(explainNoAvailableJob(sample, withoutJob));

  return boundSpec.workforce.workers
    .filter((worker) => !worker.fixed)
    .flatMap(({ name, wage }, k) => {
      // A wage that is offered or imputed is an outcome too, and is seen only for those who work.
      const [stated] = valuesIn(sample.rows, [wage.value]);
      const isGiven =
        !offers[k].wages && stated.every((value, i) => value === workers[k].wages[i] && !workers[k].wageErrors?.[i]);
      return [
        { key: ["workers", name, "hours"], values: hours[k] },
        ...(isGiven ? [] : [{ key: ["workers", name, "wage"], values: wages[k] }]),
      ];
    });
}
