// The households of all a spec's segments, as one list with the weights that the survey gives them.
import { bindFormula } from "../../formula/bind.js";
import type { Node } from "../../formula/graph.js";
import type { Formula } from "../../formula/scope.js";
import { count } from "../../input/phrases.js";
import { faultAt, namedPlace, type Placed } from "../../input/place.js";
import { sharedDoubles } from "../../parallel/threads.js";
import type { Study } from "../../specs/study.js";
import { positionsWhere, rowsOf, valuesIn } from "../../survey/sample.js";

export interface PopulationOptions {
  /** A formula by which incomes are divided for deciles, inequality and poverty. The default is the spec's. */
  readonly equivalenceScale?: Formula;
  /** A formula for a household's number of children, for child poverty. With tax units the default is `count(dependents)`. */
  readonly children?: Formula;
}

/** One value for each household, segment after segment, in shared memory. An index into these is a position. */
export interface PopulationColumns {
  /** Segment s has the positions from starts[s] up to starts[s + 1]. */
  readonly starts: readonly number[];
  /** How many households each one stands for. */
  readonly weights: Float64Array;
  readonly sizes?: Float64Array;
  readonly scales?: Float64Array;
  readonly children?: Float64Array;
}

export interface Population extends PopulationColumns {
  readonly studies: readonly Study[];
  /** The formulas behind `scales` and `children`, as the user wrote them. */
  readonly formulas: { readonly equivalenceScale: string | null; readonly children: string | null };
}

/** Joins one column from each segment. */
export function joinSegments(
  studies: readonly Study[],
  of: (study: Study, segment: number) => Float64Array,
): Float64Array {
  const joined = sharedDoubles(studies.reduce((total, { sample }) => total + sample.households, 0));
  let filled = 0;
  for (const [s, study] of studies.entries()) {
    joined.set(of(study, s), filled);
    filled += study.sample.households;
  }
  return joined;
}

/** By position: the number of the household's segment. */
export function segmentNumbers(studies: readonly Study[]): Float64Array {
  return joinSegments(studies, ({ sample }, s) => new Float64Array(sample.households).fill(s));
}

function optionColumn(studies: readonly Study[], flag: string, formula: Formula, mayBeZero: boolean): Float64Array {
  const place = namedPlace(flag);
  return joinSegments(studies, ({ sample, names }) => {
    const [values] = valuesIn(sample.rows, [bindFormula(formula, place, names.data)]);
    const isValid = (value: number): boolean => (value > 0 || (mayBeZero && value === 0)) && value < Infinity;
    const bad = positionsWhere(values.length, (i) => !isValid(values[i]));
    if (bad.length === 0) return values;
    throw faultAt(
      place,
      `This is missing or ${mayBeZero ? "below" : "not above"} zero for ${rowsOf(sample, bad)} of ${sample.name}. Guard it with if(...).`,
    );
  });
}

function specColumn(
  studies: readonly Study[],
  of: (study: Study) => Placed<Node> | undefined,
): Float64Array | undefined {
  const given = studies.map(of).find(Boolean);
  if (!given) return undefined;
  const lacking = studies.filter((study) => !of(study)).map(({ segment }) => `"${segment?.name}"`);
  if (lacking.length > 0) {
    throw faultAt(
      given.place,
      `This key is missing in ${count(lacking.length, "segment")} (${lacking.join(", ")}), so households cannot be ranked together. Give it at the top of the spec.`,
    );
  }
  return joinSegments(studies, (study) => valuesIn(study.sample.rows, [(of(study) as Placed<Node>).value])[0]);
}

function specScale(studies: readonly Study[]): string | null {
  const written = studies.map(({ spec }) => (spec.value as { equivalence_scale?: Formula }).equivalence_scale);
  return written[0] === undefined ? null : [...new Set(written.map(String))].join(" or ");
}

export function populationOf(studies: readonly Study[], options: PopulationOptions = {}): Population {
  const { equivalenceScale, children = studies[0].survey.members && "count(dependents)" } = options;
  const starts = [0];
  for (const [s, { sample }] of studies.entries()) starts.push(starts[s] + sample.households);
  return {
    studies,
    starts,
    weights: joinSegments(studies, ({ sample }) => sample.weights.map((weight) => weight * sample.meanWeight)),
    sizes: specColumn(studies, (study) => study.householdSize),
    scales:
      equivalenceScale === undefined
        ? specColumn(studies, (study) => study.equivalenceScale)
        : optionColumn(studies, "--equivalence-scale", equivalenceScale, false),
    children: children === undefined ? undefined : optionColumn(studies, "--children", children, true),
    formulas: {
      equivalenceScale: equivalenceScale === undefined ? specScale(studies) : String(equivalenceScale),
      children: children === undefined ? null : String(children),
    },
  };
}
