// The types over which a simulation sums: each node of a household's unseen wages, with each class, with each value of
// its random coefficients and of the wage errors that a first stage left.
import { type Budget, choosers, type Worker } from "../../budget/budget.js";
import type { Resolution } from "../behavior.js";
import type { BoundJobChoiceSpec } from "./bound-spec.js";
import { gaussTypes, haltonTypes, trimmedGaussTypes } from "./household-types.js";

export interface SimulatedType {
  /** The quadrature's weight. It leaves out the class's share. */
  readonly share: number;
  readonly latentClass: number;
  /** The types of one node of the jointly estimated wages follow one another. */
  readonly beginsWageNode: boolean;
  /** Standard normals of the household in a row of the survey: for a random coefficient, and for a worker who chooses. */
  shock(k: number, row: number): number;
  wageError(k: number, row: number): number;
}

export interface SimulatedTypes {
  /** The most that a household may have. It depends on the model alone. */
  readonly mostTypes: number;
  /** The workers who may have a wage error. */
  readonly uncertain: readonly Worker[];
  typesOf(household: number): readonly SimulatedType[];
}

/** Each list is by the number of such wages in the household: none, one or two. */
const ERROR_NODES = { fine: [1, 11, 5], coarse: [1, 4, 3] } as const;
const JOINT_NODES = { fine: [1, 15, 7], coarse: [1, 6, 4] } as const;
/** Where each node has several types already. */
const FEWER_JOINT_NODES = { fine: [1, 9, 5], coarse: [1, 5, 3] } as const;
/** By the number of unseen wages that are estimated jointly. */
const TASTE_DRAWS = { fine: [64, 32, 16], coarse: [8, 8, 4] } as const;

export function simulatedTypes(
  { offers, tastes, classes, jointWages }: BoundJobChoiceSpec,
  budget: Budget,
  resolution: Resolution,
): SimulatedTypes {
  const workers = choosers(budget);
  const shocks = tastes.shocks.length;
  const uncertain = [...workers.keys()].filter((k) => !offers[k].wages && workers[k].wageErrors);
  const imputed = uncertain.filter((k) => !jointWages[k]);
  const jointNodes = (shocks > 0 || imputed.length > 0 ? FEWER_JOINT_NODES : JOINT_NODES)[resolution];

  /** `unknown` are the workers whose wage has an error. */
  function typesWith(unknown: readonly number[]): SimulatedType[] {
    const joint = unknown.filter((k) => jointWages[k]);
    const errors = shocks > 0 ? imputed : unknown.filter((k) => !jointWages[k]);
    const others =
      shocks > 0
        ? haltonTypes(shocks + errors.length, TASTE_DRAWS[resolution][joint.length])
        : gaussTypes(errors.length, ERROR_NODES[resolution][errors.length]);
    return trimmedGaussTypes(joint.length, jointNodes[joint.length]).flatMap((node) =>
      Array.from({ length: classes?.count ?? 1 }).flatMap((_, latentClass) =>
        others.map((other, n) => ({
          share: node.share * other.share,
          latentClass,
          beginsWageNode: latentClass === 0 && n === 0,
          shock: other.normal,
          wageError: (k: number, row: number) =>
            joint.includes(k) ? node.normal(joint.indexOf(k), row) : other.normal(shocks + errors.indexOf(k), row),
        })),
      ),
    );
  }

  // Bit n of a list's position says whether the wage of the n-th uncertain worker is unknown.
  const lists = Array.from({ length: 2 ** uncertain.length }, (_, bits) =>
    typesWith(uncertain.filter((_, n) => bits & (1 << n))),
  );
  return {
    mostTypes: Math.max(...lists.map((list) => list.length)),
    uncertain: uncertain.map((k) => workers[k]),
    typesOf: (i) => lists[uncertain.reduce((bits, k, n) => (workers[k].wageErrors?.[i] ? bits | (1 << n) : bits), 0)],
  };
}
