// The classes' shares before any choice is seen.
import { exp } from "../../formula/algebra.js";
import { vectorFunction } from "../../kernel/evaluate.js";
import { type Frame, withInputs } from "../../kernel/frame.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { memoize } from "../../numerics/memoize.js";
import type { RandomStream } from "../../numerics/random.js";
import { valuesIn } from "../../survey/sample.js";
import type { LatentClasses } from "./spec.js";

/** `columns` holds each person's values of the classes' terms. */
export function membershipFrame({ covariates }: LatentClasses, columns: readonly Float64Array[]): Frame {
  return { households: columns[0].length, values: new Map(covariates.map((node, n) => [node, columns[n]])) };
}

/** The same where each person is one of the survey's rows. */
export function membershipIn(classes: LatentClasses, rows: Int32Array): Frame {
  const formulas = classes.terms.map((term) => term.value);
  return membershipFrame(classes, valuesIn(rows, formulas));
}

const sharesProgram = memoize(({ logShares }: LatentClasses) => vectorFunction(logShares.map((own) => exp(own))));

/** By class and then person: πₖ. */
export function classShares(classes: LatentClasses, people: Frame, theta: Vector): Float64Array[] {
  const parameters = classes.nodes.map((node, k) => [node, theta[k]] as const);
  return sharesProgram(classes)(withInputs(people, parameters));
}

/** Draws the class of person i from `classShares`. */
export function drawClass(shares: readonly Float64Array[], i: number, random: RandomStream): number {
  let [k, left] = [0, random.uniform()];
  while (k < shares.length - 1 && left >= shares[k][i]) left -= shares[k++][i];
  return k;
}
