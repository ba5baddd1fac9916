// Replicate weights, which a survey publishes in place of its clusters and strata.
import { z } from "zod";
import { bindFormula, type Scope } from "../formula/bind.js";
import type { Node } from "../formula/graph.js";
import { quoteName } from "../formula/parse.js";
import { mapAll } from "../input/errors.js";
import { count, listSome } from "../input/phrases.js";
import { faultAt, type Placed } from "../input/place.js";
import { householdValues } from "./design.js";
import type { Survey } from "./load.js";
import { positionsWhere, rowsOf, type SelectedSample, valuesIn } from "./sample.js";

export const REPLICATION_METHODS = ["successive-difference", "brr", "fay", "jackknife", "bootstrap"] as const;

export const replicateWeightsSchema = z
  .strictObject({
    prefix: z
      .string()
      .min(1)
      .optional()
      .describe("The columns are this and a number from 1, such as PWGTP1 to PWGTP80"),
    columns: z.array(z.string()).min(2).optional().describe("The columns by name, in place of a prefix"),
    method: z.enum(REPLICATION_METHODS).describe("How the survey made them. The ACS and CPS use successive-difference"),
    rho: z.number().min(0).lt(1).optional().describe("Fay's coefficient, often 0.5"),
    scale: z
      .union([z.number().positive(), z.array(z.number().min(0))])
      .optional()
      .describe("What multiplies a replicate's squared deviation, in place of the method's: one number, or one each"),
    factors: z.boolean().optional().describe("The columns multiply data.weight. By default they replace it"),
  })
  .refine(({ prefix, columns }) => !prefix !== !columns, 'needs either "prefix" or "columns". Give one of the two.')
  .refine(
    ({ method, rho }) => method !== "fay" || rho !== undefined,
    'needs "rho" for the method fay. Add the coefficient that the survey documents, often 0.5.',
  )
  .refine(
    ({ method, rho }) => method === "fay" || rho === undefined,
    'has "rho", which only the method fay uses. Remove it, or write "method: fay".',
  );

export type ReplicateWeightsSpec = z.infer<typeof replicateWeightsSchema>;

export interface ReplicateWeights {
  readonly method: ReplicateWeightsSpec["method"];
  readonly columns: readonly string[];
  /** The cᵣ of V = Σ cᵣ (θᵣ - θ)(θᵣ - θ)′. */
  readonly scales: readonly number[];
  /** Each household's weight in a replicate, frequency included. It may be zero or negative. */
  weightsIn(replicate: number): Float64Array;
}

const MOST_REPLICATES = 2000;

/** Names to ask a survey file for before its columns are known: with a prefix, every number, zero-padded or not. */
export function possibleReplicateColumns({ prefix, columns }: ReplicateWeightsSpec): string[] {
  const numbers = Array.from({ length: MOST_REPLICATES }, (_, r) => String(r + 1));
  return columns ?? numbers.flatMap((number) => [1, 2, 3, 4].map((width) => prefix + number.padStart(width, "0")));
}

/** The replicates' columns in order. A column numbered 0, such as the CPS's PWWGT0, is the full sample's weight. */
export function replicateColumns({ value, place }: Placed<ReplicateWeightsSpec>, survey: Survey): string[] {
  const { prefix = "", columns } = value;
  if (columns) {
    const repeated = columns.find((name, r) => columns.indexOf(name) < r);
    if (repeated === undefined) return columns;
    throw faultAt(place.at("columns"), `"${repeated}" is listed twice. Remove one.`);
  }
  const numberOf = (name: string): number => Number(name.slice(prefix.length).match(/^\d+$/)?.[0] ?? 0);
  const found = survey.names
    .filter((name) => name.toLowerCase().startsWith(prefix.toLowerCase()) && numberOf(name) > 0)
    .sort((a, b) => numberOf(a) - numberOf(b));
  const gap = found.findIndex((name, r) => numberOf(name) !== r + 1);
  if (found.length >= 2 && found.length <= MOST_REPLICATES && gap < 0) return found;
  throw faultAt(
    place.at("prefix"),
    found.length < 2
      ? `${survey.name} has no columns ${prefix}1, ${prefix}2 and so on. Check the prefix, and that the extract includes the replicate weights.`
      : `The ${count(found.length, "column")} of ${survey.name} with this prefix are not numbered from 1 to at most ${MOST_REPLICATES} without a gap or a repeat (${listSome(found.slice(Math.max(0, gap - 1)), 3)}). Every replicate is needed: add any that are missing, or list them under "columns".`,
  );
}

function scalesOf({ value: { method, rho = 0, scale }, place }: Placed<ReplicateWeightsSpec>, total: number): number[] {
  const usual = {
    "successive-difference": 4 / total,
    brr: 1 / total,
    fay: 1 / (total * (1 - rho) ** 2),
    jackknife: (total - 1) / total,
    bootstrap: 1 / (total - 1),
  }[method];
  if (!Array.isArray(scale)) return new Array<number>(total).fill(scale ?? usual);
  if (scale.length === total) return scale;
  throw faultAt(
    place.at("scale"),
    `This lists ${count(scale.length, "number")} for ${count(total, "replicate")}. Give one for each, or one for all.`,
  );
}

export function bindReplicateWeights(
  spec: Placed<ReplicateWeightsSpec>,
  survey: Survey,
  scope: Scope,
  sample: SelectedSample,
): ReplicateWeights {
  const columns = replicateColumns(spec, survey);
  const formulas = mapAll(columns, (name, r): Placed<Node> => {
    const place = spec.value.columns ? spec.place.at("columns", r) : spec.place.at("prefix");
    return { value: bindFormula(quoteName(name), place, scope), place };
  });
  return {
    method: spec.value.method,
    columns,
    scales: scalesOf(spec, columns.length),
    weightsIn(replicate: number): Float64Array {
      const formula = formulas[replicate];
      const [cells] = valuesIn(sample.rows, [formula.value]);
      const missing = positionsWhere(cells.length, (i) => !Number.isFinite(cells[i]));
      if (missing.length > 0) {
        throw faultAt(
          formula.place,
          `${columns[replicate]} is missing in ${rowsOf({ rows: sample.rows }, missing)} of ${sample.name}. Replicate weights can be zero or negative: check that the schema declares no such value missing, or drop the rows with data.where.`,
        );
      }
      const { weights, meanWeight, frequencies } = sample;
      return householdValues(sample.name, sample, formula).map((value, i) =>
        spec.value.factors ? value * weights[i] * meanWeight : value * (frequencies?.[i] ?? 1),
      );
    },
  };
}
