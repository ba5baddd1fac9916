import { freeParameter, type Parameter } from "../../estimation/parameters.js";
import type { Problem } from "../../estimation/problem.js";
import { type Input, inputsOf, type Node } from "../../formula/graph.js";
import { count } from "../../input/phrases.js";
import type { Placed } from "../../input/place.js";
import { type FormulaSetup, formulaLikelihood } from "../../kernel/formula-likelihood.js";
import type { Frame } from "../../kernel/frame.js";
import type { Likelihood } from "../../kernel/likelihood.js";
import { mixedLikelihood } from "../../kernel/mixed-likelihood.js";
import { panelLikelihood } from "../../kernel/panel-likelihood.js";
import { countObservations } from "../../survey/design.js";
import { frameOf, framesOf, runsOf, type Sample } from "../../survey/sample.js";
import { kernelParameters } from "../coefficients.js";
import { withClassSettings } from "../latent-classes/parameters.js";
import { latentClassProblem } from "../latent-classes/problem.js";
import { membershipFrame } from "../latent-classes/shares.js";
import type { LatentClasses } from "../latent-classes/spec.js";
import type { ModelProblem, ProblemContext } from "../model.js";
import { withFoundStarts } from "../random-coefficient-starts.js";
import { diagnoseTastes, type Tastes, tasteParameters } from "../random-coefficients.js";
import { joinDiagnostics } from "../results.js";
import { type ChoicePanel, groupByPerson, personValues } from "./panel.js";

/** A logit spec with its names resolved. */
export interface Logit {
  readonly utility: Placed<Node>;
  readonly tastes: Tastes;
  /** The parameters of one class, or of a model without classes: the utility's, then the tastes'. */
  readonly nodes: readonly Input[];
  readonly classes?: LatentClasses;
  readonly person?: Placed<Node>;
}

/** Frames that each hold whole people. */
function* panelFrames({ sample, starts }: ChoicePanel, formula: Node): Generator<Frame> {
  const inputs = inputsOf(formula);
  const people = starts.length - 1;
  for (const [from, to] of runsOf(people, sample.rows.length / people))
    yield frameOf(sample, inputs, starts[from], starts[to]);
}

/** The people's covariates of membership. */
export function peopleOf({ person }: Logit, classes: LatentClasses, sample: Sample): Frame {
  const columns = classes.terms.map((term) => personValues(sample, person, term));
  return membershipFrame(classes, columns);
}

/** Each group's chosen row must come first. */
export function logitProblem(model: Logit, sample: Sample, context: ProblemContext): ModelProblem {
  const { utility, tastes, nodes, classes, person } = model;
  const { seed, threads } = context;
  const own = nodes.filter((node) => !tastes.nodes.includes(node));
  const defaults = [...own.map((node) => freeParameter(node.name)), ...tasteParameters(tastes)];
  const settings = withClassSettings(classes, defaults, context);
  const formula = utility.value;
  const panel = person && groupByPerson(sample, person);
  const design = panel?.design ?? sample;
  const setupOn = (choices: Sample): Omit<FormulaSetup, "parameters"> & { readonly kind: "choice" } => ({
    kind: "choice",
    formula,
    frames: framesOf(choices, [formula]),
    rows: choices.rows.length,
    weights: choices.weights,
    threads,
  });

  function likelihoodWith(parameters: readonly Parameter[], draws: number): Likelihood {
    const setup = { ...setupOn(panel?.sample ?? sample), parameters: kernelParameters(nodes, parameters) };
    if (tastes.shocks.length === 0)
      return panel ? panelLikelihood(formulaLikelihood(setup), panel.starts, design.weights) : formulaLikelihood(setup);
    return mixedLikelihood({
      ...setup,
      ...(panel && { frames: panelFrames(panel, formula), panel: panel.starts }),
      weights: design.weights,
      shocks: tastes.shocks,
      draws,
      seed,
      keys: Int32Array.from(design.weights, (_, i) => i),
    });
  }
  const problemWith = (parameters: readonly Parameter[], draws = tastes.draws): Problem => ({
    parameters,
    design,
    likelihood: likelihoodWith(parameters, draws),
  });
  const started = context.keepsStarts
    ? settings.within
    : withFoundStarts({ tastes, nodes, plainSetup: () => setupOn(sample), problemWith }, settings.within);
  const ofClasses =
    classes &&
    latentClassProblem(
      classes,
      settings,
      { parameters: started, problemWith, people: peopleOf(model, classes, sample) },
      context,
    );
  const problem = ofClasses ?? problemWith(started);
  const people = countObservations(design);
  const ofPanel = panel && {
    notes: [`The ${count(countObservations(sample), "choice")} were made by ${count(people, "person", "people")}.`],
    diagnostics: { people },
  };
  return {
    ...problem,
    units: panel?.units,
    whenUndefined: `a chosen alternative whose utility is undefined at the start values (${utility.place.describe()}). Change the starts, or drop them with data.where.`,
    diagnose: (estimate, errors) =>
      joinDiagnostics(
        diagnoseTastes(tastes, nodes, problem, estimate.theta, classes),
        ofClasses?.diagnose(estimate, errors),
        ofPanel,
      ),
  };
}
