// One person's mixed logit at a batch of draws. A row of the data takes the kernel's household level, and the draws its
// alternative level. So whatever does not depend on a draw is computed once a row.
import { add } from "../formula/algebra.js";
import { derivative, scoresOf } from "../formula/derivative.js";
import {
  ALTERNATIVE,
  apply,
  constant,
  HOUSEHOLD,
  input,
  inputsOf,
  isConstant,
  merged,
  type Node,
} from "../formula/graph.js";
import { Size } from "./contract.js";
import { linearFormOf, multipliedOut } from "./linear-form.js";
import { compile, type Program } from "./program.js";
import { roundUpToEven } from "./store.js";
import type { Workspace } from "./workspace.js";

/** Its slots begin with the choices' starts, the columns, the shocks, the parameters, and then `SCRATCH`. */
export interface BatchProgram {
  readonly program: Program;
  readonly chosenInDenominator: boolean;
  readonly firstShock: number;
  readonly firstParameter: number;
  readonly firstScratch: number;
  /** For a utility b + Σ cₖ fₖ in which no f depends on the data: how many terms, and how many f with their derivatives. */
  readonly linear?: { readonly terms: number; readonly vectors: number };
}

export interface BatchInputs {
  readonly columns: readonly Node[];
  readonly shocks: readonly Node[];
  readonly parameters: readonly Node[];
}

const SLOPES = input("slopes", ALTERNATIVE, true);
const SCRATCH = [
  SLOPES,
  input("products", ALTERNATIVE),
  input("starts", HOUSEHOLD),
  input("packed", ALTERNATIVE),
  input("addresses", ALTERNATIVE),
];

interface Stages {
  readonly stages: Node[][];
  /** What the kernel writes between the stages, besides `SCRATCH`. */
  readonly sums: Node[];
  readonly linear?: BatchProgram["linear"];
}

/** The utility, and then the scores. */
function generalStages(utility: Node, parameters: readonly Node[]): Stages {
  const [formula] = merged([apply("spread", multipliedOut(utility))]);
  const [root, ...scores] = merged([formula, ...scoresOf(formula, SLOPES, parameters)]);
  return { stages: [[root], scores], sums: [] };
}

/**
 * The f and the c, and then the scores, which need only Σ sᵣ and each Σ sᵣ fᵣ of the slopes s. A normal coefficient has its
 * shock as f. A log-normal one has exp(μ + σz), whose derivatives are further vectors.
 */
function linearStages(utility: Node, parameters: readonly Node[]): Stages | undefined {
  const { base = constant(0), terms } = linearFormOf(utility);
  if (terms.size === 0 || inputsOf(...terms.keys()).some(({ level }) => level === HOUSEHOLD)) return undefined;
  const coefficients = [base, ...terms.values()];
  const sums = coefficients.map(() => input("sum", HOUSEHOLD));
  const vectors: Node[] = [...terms.keys()];
  const weighted = add(...coefficients.map((coefficient, k) => apply("scale", sums[k], coefficient)));
  const scores = scoresOf(weighted, constant(1), parameters);
  for (const [vector, coefficient] of terms) {
    parameters.forEach((parameter, k) => {
      const slope = derivative(vector, parameter);
      if (isConstant(slope, 0)) return;
      vectors.push(apply("spread", slope));
      sums.push(input("sum", HOUSEHOLD));
      scores[k] = add(scores[k], apply("scale", sums[sums.length - 1], coefficient));
    });
  }
  const roots = merged([...vectors, ...coefficients, ...scores]);
  const stages = [roots.splice(0, vectors.length), roots.splice(0, coefficients.length), roots];
  return { stages, sums, linear: { terms: terms.size, vectors: vectors.length } };
}

export function compileBatch(utility: Node, inputs: BatchInputs, chosenInDenominator: boolean): BatchProgram {
  const { columns, shocks, parameters } = inputs;
  const { stages, sums, linear } = linearStages(utility, parameters) ?? generalStages(utility, parameters);
  const supplied = [input("choiceStarts", HOUSEHOLD), ...columns, ...shocks, ...parameters, ...SCRATCH, ...sums];
  const firstShock = 1 + columns.length;
  const firstParameter = firstShock + shocks.length;
  const firstScratch = firstParameter + parameters.length;
  return { program: compile(stages, supplied), chosenInDenominator, firstShock, firstParameter, firstScratch, linear };
}

/** Rows times draws in one batch, whose vectors should stay in cache. A linear utility needs only one of that size. */
const BATCH = { general: 2048, linear: 16_384 };
/** With fewer draws at a time, what is computed once a row would be repeated too often. */
const LEAST_BATCH_DRAWS = 32;

const roundUpToLanes = (length: number): number => Math.ceil(length / Size.lanes) * Size.lanes;

/** How many draws a person with so many rows takes at a time, and the length of the vectors that this needs. */
export function batchSize({ linear }: BatchProgram, rows: number, draws: number): { draws: number; length: number } {
  const segments = linear ? Math.max(rows, 4 * linear.vectors) : rows;
  const wanted = Math.max(LEAST_BATCH_DRAWS, (linear ? BATCH.linear : BATCH.general) / segments);
  const even = Math.ceil(draws / Math.max(1, Math.floor(draws / wanted)));
  const batch = linear ? roundUpToLanes(even) : roundUpToEven(even);
  return { draws: batch, length: segments * batch };
}

/**
 * Gives log Σ Lᵣ over `count` draws, and leaves its scores row by row in the last stage's results. The workspace must
 * point at the person's rows. The first shock's draws lie at `source`, and the others' follow `stride` bytes apart.
 */
export function runDrawBatch(
  { program, chosenInDenominator, firstShock, firstParameter, firstScratch, linear }: BatchProgram,
  space: Workspace,
  rows: number,
  count: number,
  source: number,
  stride: number,
): number {
  const { kernel, addressOf, words } = space;
  const [slopes, products, starts] = [
    addressOf(firstScratch),
    addressOf(firstScratch + 1),
    addressOf(firstScratch + 2),
  ];
  const isInDenominator = Number(chosenInDenominator);
  if (!linear) {
    for (let j = 0; j <= rows; j++) words[(starts >> 2) + j] = j * roundUpToEven(count);
    for (let slot = firstShock; slot < firstParameter; slot++) {
      kernel.tile(rows, count, source + (slot - firstShock) * stride, addressOf(slot));
    }
    space.run(0, rows, starts);
    const utility = addressOf(program.results[0][0]);
    const logSum = kernel.mixedLogit(rows, count, addressOf(0), utility, isInDenominator, products, slopes);
    space.run(1, rows, starts);
    return logSum;
  }

  for (let slot = firstShock; slot < firstParameter; slot++) space.point(slot, source + (slot - firstShock) * stride);
  // The first stage takes the draws as the alternatives of one household.
  words[starts >> 2] = 0;
  words[(starts >> 2) + 1] = roundUpToLanes(count);
  space.run(0, 1, starts);
  space.run(1, rows, starts);
  const [packed, list] = [addressOf(firstScratch + 3), addressOf(firstScratch + 4)];
  let next = list >> 2;
  for (const slot of program.results[0]) words[next++] = addressOf(slot);
  for (const slot of program.results[1]) words[next++] = addressOf(slot);
  for (let k = 0; k <= linear.vectors; k++) words[next++] = addressOf(firstScratch + SCRATCH.length + k);
  const { terms, vectors } = linear;
  const logSum = kernel.linearMixedLogit(
    rows,
    count,
    addressOf(0),
    isInDenominator,
    terms,
    vectors,
    list,
    packed,
    products,
    slopes,
  );
  space.run(2, rows, starts);
  return logSum;
}
