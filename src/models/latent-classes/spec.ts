// Latent classes: a person belongs to one of several classes, each with its own values of some parameters. The survey
// does not show which. Class k has the share πₖ = exp(z′δₖ) / Σ exp(z′δₗ), with δ₁ = 0.
import { z } from "zod";
import type { ParameterSettings } from "../../estimation/parameters.js";
import { add, exp, log, multiply, subtract } from "../../formula/algebra.js";
import type { Scope } from "../../formula/bind.js";
import { apply, HOUSEHOLD, type Input, input, type Node, parameter, substitute } from "../../formula/graph.js";
import { formulaSchema } from "../../formula/scope.js";
import { mapAll } from "../../input/errors.js";
import { suggest } from "../../input/phrases.js";
import { faultAt, type Place, type Placed } from "../../input/place.js";
import { bindIndex } from "../linear-index.js";
import type { Term } from "../names.js";
import type { CommonSpec } from "../spec.js";

export const MOST_CLASSES = 20;

export const classesSchema = z
  .strictObject({
    count: z.int().min(1).max(MOST_CLASSES).describe("The number of classes"),
    parameters: z
      .array(z.string())
      .min(1)
      .optional()
      .describe("Those that differ by class (default: all that the utility estimates)"),
    covariates: z
      .array(formulaSchema)
      .optional()
      .describe("What explains membership, through a multinomial logit; a constant is added"),
  })
  .describe("Latent classes, each with its own values of some parameters");

export type ClassesSpec = z.infer<typeof classesSchema>;
type SpecWithClasses = Placed<Pick<CommonSpec, "parameters"> & { readonly classes?: ClassesSpec }>;

/** Classes are counted from 0 here, and from 1 in names and messages. */
export interface LatentClasses {
  readonly count: number;
  readonly place: Place;
  /** The parameters of the model without classes. */
  readonly within: readonly Input[];
  /** The positions in `within` of those that differ by class. */
  readonly varying: readonly number[];
  /** θ: each class's own parameters, then the common ones, then the coefficients of membership. */
  readonly nodes: readonly Input[];
  /** By class: the position in θ of each of `within`. */
  readonly positions: readonly (readonly number[])[];
  /** By class: the positions in θ of δₖ. The first class has none. */
  readonly membership: readonly (readonly number[])[];
  /** z: the constant, then the covariates. */
  readonly terms: readonly Term[];
  /** What stands for each person's values of `terms` in `logShares`. */
  readonly covariates: readonly Input[];
  /** By class: log πₖ. */
  readonly logShares: readonly Node[];
}

export const nameInClass = (name: string, k: number): string => `${name}:class${k + 1}`;

const CLASS_SUFFIX = /:class(\d+)$/;
const MEMBERSHIP = "membership:";

/** The class that a parameter's name ends in, if any. */
export function classInName(name: string): number | undefined {
  const digits = name.match(CLASS_SUFFIX)?.[1];
  return digits === undefined ? undefined : Number(digits) - 1;
}

/** The spec's `parameters` by the names that they have within a class, so that `b:class1` declares `b`. */
export function settingsWithinClass({ parameters, classes }: SpecWithClasses["value"]): ParameterSettings | undefined {
  if (!classes || !parameters) return parameters;
  const names = Object.keys(parameters).filter((name) => !name.startsWith(MEMBERSHIP));
  return Object.fromEntries(names.map((name) => [name.replace(CLASS_SUFFIX, ""), 0]));
}

export interface ClassRules {
  /** The parameters that differ by class unless the spec lists others, or fixes them for all classes. */
  readonly byDefault: readonly Input[];
  /** Those of wage equations, which cannot. */
  readonly ofWages?: readonly Input[];
}

function varyingIn({ value: spec, place }: SpecWithClasses, within: readonly Input[], rules: ClassRules): Input[] {
  const names = within.map(({ name }) => name);
  const listed = spec.classes?.parameters;
  const at = place.at("classes", "parameters");
  mapAll(listed ?? [], (name, i) => {
    const node = within[names.indexOf(name)];
    if (!node) throw faultAt(at.at(i), `The model has no parameter "${name}". ${suggest(name, names)}`);
    if (listed?.slice(0, i).includes(name)) throw faultAt(at.at(i), `"${name}" is listed twice. Remove one.`);
    if (rules.ofWages?.includes(node))
      throw faultAt(at.at(i), "A wage equation is the same in all classes. Remove this parameter from the list.");
  });
  if (listed) return within.filter(({ name }) => listed.includes(name));
  const settings = spec.parameters ?? {};
  const isFixedForAll = ({ name }: Input): boolean => {
    const setting = settings[name];
    const isSetByClass = Object.keys(settings).some((key) => key !== name && key.replace(CLASS_SUFFIX, "") === name);
    return typeof setting === "object" && setting.fixed !== undefined && !isSetByClass;
  };
  const varying = rules.byDefault.filter((node) => !isFixedForAll(node));
  if (varying.length > 0) return varying;
  throw faultAt(
    place.at("classes"),
    'No parameter differs by class, since all of the utility\'s are fixed. Free one, or fix it for each class, as in "b:class1".',
  );
}

export function bindClasses(
  spec: SpecWithClasses,
  within: readonly Input[],
  rules: ClassRules,
  scope: Scope,
): LatentClasses | undefined {
  if (!spec.value.classes) return undefined;
  const { count, covariates: formulas } = spec.value.classes;
  const place = spec.place.at("classes");
  const differing = varyingIn(spec, within, rules);
  const { terms } = bindIndex(formulas, place.at("covariates"), scope);
  const all = Array.from({ length: count }, (_, k) => k);
  const own = all.map((k) => differing.map(({ name }) => parameter(nameInClass(name, k))));
  const deltas = all.map((k) => (k === 0 ? [] : terms.map(({ name }) => parameter(nameInClass(MEMBERSHIP + name, k)))));
  const nodes = [...own.flat(), ...within.filter((node) => !differing.includes(node)), ...deltas.flat()];

  const covariates = terms.map(({ name }) => input(name, HOUSEHOLD));
  const indices = deltas.map((delta) => add(...delta.map((node, n) => multiply(node, covariates[n]))));
  const logTotal = log(add(...indices.map((index) => exp(index))));
  return {
    count,
    place,
    within,
    varying: differing.map((node) => within.indexOf(node)),
    nodes,
    positions: all.map((k) => within.map((node) => nodes.indexOf(own[k][differing.indexOf(node)] ?? node))),
    membership: deltas.map((delta) => delta.map((node) => nodes.indexOf(node))),
    terms,
    covariates,
    logShares: indices.map((index) => subtract(index, logTotal)),
  };
}

/** A person's class, for formulas that are evaluated on all classes at once. */
export const CLASS: Input = input("class", HOUSEHOLD);

/** The formula of the class that CLASS names. */
export function ofOwnClass(byClass: readonly Node[]): Node {
  return add(...byClass.map((own, k) => apply("scale", apply("equal", CLASS, k), own)));
}

/** A formula of one class's parameters, as one of θ and CLASS. */
export function acrossClasses(classes: LatentClasses | undefined, formula: Node): Node {
  if (!classes) return formula;
  const { within, varying, nodes, positions } = classes;
  const personal = varying.map((j) => [within[j], ofOwnClass(positions.map((own) => nodes[own[j]]))] as const);
  return substitute([formula], new Map(personal))[0];
}
