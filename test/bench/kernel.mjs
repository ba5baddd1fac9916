import { bindFormula } from "../../dist/formula/bind.js";
import { ALTERNATIVE, HOUSEHOLD, input, parameter } from "../../dist/formula/graph.js";
import { EMPTY_SCOPE, withValues } from "../../dist/formula/scope.js";
import { namedPlace } from "../../dist/input/place.js";
import { formulaLikelihood } from "../../dist/kernel/formula-likelihood.js";
import { evenStarts } from "../../dist/kernel/frame.js";
import { randomStream } from "../../dist/numerics/random.js";
import { blankColumns } from "./columns.mjs";
import { ALTERNATIVES, consumptionOf, drawCouples, MOST_HOURS, PEAKS, TRUTH, UTILITY } from "./couples-model.mjs";
import { apart, timed } from "./measure.mjs";
import { race } from "./rows.mjs";
import { scalarLikelihood } from "./scalar-loop.mjs";

const HOUSEHOLDS = 100_000;
const EVALUATIONS = 25;

/** The chosen job, and others whose hours have the density q ∝ 1 + h/H. */
function drawJobs(couples) {
  const { uniform } = randomStream(1, "kernel benchmark");
  const draw = () => MOST_HOURS * (Math.sqrt(1 + 3 * uniform()) - 1);
  const jobs = blankColumns(["his", "hers", "consumption", "offset"], HOUSEHOLDS * ALTERNATIVES);
  for (let i = 0, row = 0; i < HOUSEHOLDS; i++) {
    for (let j = 0; j < ALTERNATIVES; j++, row++) {
      jobs.his[row] = j === 0 ? couples.his_hours[i] : draw();
      jobs.hers[row] = j === 0 ? couples.her_hours[i] : draw();
      jobs.consumption[row] = consumptionOf(couples, i, jobs.his[row], jobs.hers[row]);
      jobs.offset[row] = -Math.log((1 + jobs.his[row] / MOST_HOURS) * (1 + jobs.hers[row] / MOST_HOURS));
    }
  }
  return jobs;
}

function kernelLikelihood(couples, { his, hers, ...rest }, threads) {
  const inputs = (columns, level) => Object.entries(columns).map(([name, values]) => [input(name, level), values]);
  const values = new Map([
    ...inputs(couples, HOUSEHOLD),
    ...inputs({ "husband.hours": his, "wife.hours": hers, ...rest }, ALTERNATIVE),
  ]);
  const nodes = Object.keys(TRUTH).map(parameter);
  const peaks = Object.entries(PEAKS).flatMap(([worker, own]) =>
    Object.entries(own).map(
      ([name, [from, to]]) => `${name} * (${worker}.hours >= ${from} and ${worker}.hours < ${to})`,
    ),
  );
  const names = [...values.keys(), ...nodes].map((node) => [node.name, node]);
  return formulaLikelihood({
    kind: "choice",
    formula: bindFormula(
      [UTILITY, ...peaks, "offset"].join(" + "),
      namedPlace("utility"),
      withValues(EMPTY_SCOPE, names),
    ),
    parameters: nodes.map((node) => ({ node })),
    frames: [{ households: HOUSEHOLDS, starts: evenStarts(HOUSEHOLDS, ALTERNATIVES), values }],
    weights: new Float64Array(HOUSEHOLDS).fill(1),
    threads,
  }).evaluate;
}

/** The quickest of many evaluations. Without `threads`, they are the scalar loop's. */
export async function evaluations(threads) {
  const couples = drawCouples(HOUSEHOLDS);
  const evaluate = (threads ? kernelLikelihood : scalarLikelihood)(couples, drawJobs(couples), threads);
  const runs = [];
  while (runs.length < EVALUATIONS) runs.push(await timed(() => evaluate(Object.values(TRUTH))));
  const least = (key) => Math.min(...runs.map((run) => run[key]));
  return { ...runs[0].result, seconds: least("seconds"), cpu: least("cpu") };
}

export function* rows() {
  const [scalar, one, two] = [0, 1, 2].map((threads) => {
    const { value, gradient, seconds, cpu } = apart(import.meta.url, "evaluations", threads);
    return { numbers: [value, ...gradient], seconds, cpu };
  });
  one.numbers.forEach((number, k) => {
    if (!(Math.abs(number - scalar.numbers[k]) < 1e-8 * (1 + Math.abs(number))))
      throw new Error(`The kernel gives ${one.numbers}, and the scalar loop ${scalar.numbers}.`);
    if (number !== two.numbers[k]) throw new Error(`One thread gives ${one.numbers}, and two ${two.numbers}.`);
  });
  yield race("Couples, 100,000 × 32, one value and gradient, one thread", one, "Scalar JavaScript", scalar, 4.5);
  yield race("The same, two threads", two, "One thread", one, 1.7);
}
