import { freeParameter, type Parameter } from "../../estimation/parameters.js";
import type { Problem } from "../../estimation/problem.js";
import { type Input, inputsOf, type Node } from "../../formula/graph.js";
import { count } from "../../input/phrases.js";
import type { Placed } from "../../input/place.js";
import { formulaLikelihood } from "../../kernel/formula-likelihood.js";
import type { Frame } from "../../kernel/frame.js";
import { mixedLikelihood } from "../../kernel/mixed-likelihood.js";
import { countObservations } from "../../survey/design.js";
import { frameOf, framesOf, runsOf, type Sample } from "../../survey/sample.js";
import { kernelParameters } from "../coefficients.js";
import type { ModelDiagnostics, ModelProblem, ProblemContext } from "../model.js";
import { withFoundStarts } from "../random-coefficient-starts.js";
import { diagnoseTastes, type Tastes, tasteParameters } from "../random-coefficients.js";
import { type Panel, panelOf } from "./panel.js";

/** A logit spec with its names resolved. */
export interface Logit {
  readonly utility: Placed<Node>;
  readonly tastes: Tastes;
  /** The parameters, in the order of θ: the utility's, then the tastes'. */
  readonly nodes: readonly Input[];
  readonly person?: Placed<Node>;
}

/** Frames that each hold whole people. */
function* panelFrames({ sample, starts }: Panel, formula: Node): Generator<Frame> {
  const inputs = inputsOf(formula);
  const people = starts.length - 1;
  for (const [from, to] of runsOf(people, sample.rows.length / people))
    yield frameOf(sample, inputs, starts[from], starts[to]);
}

/** Each group's chosen row must come first. */
export function logitProblem(
  { utility, tastes, nodes, person }: Logit,
  sample: Sample,
  { seed, threads, applyUserSettings }: ProblemContext,
): ModelProblem {
  const own = nodes.filter((node) => !tastes.nodes.includes(node));
  const settled = applyUserSettings([...own.map((node) => freeParameter(node.name)), ...tasteParameters(tastes)]);
  const formula = utility.value;
  const job = { kind: "choice", formula, rows: sample.rows.length, weights: sample.weights, threads } as const;
  const frames = (): Iterable<Frame> => framesOf(sample, [formula]);
  const whenUndefined = `a chosen alternative whose utility is undefined at the start values (${utility.place.describe()}). Change the starts, or drop them with data.where.`;
  if (tastes.shocks.length === 0) {
    const likelihood = formulaLikelihood({ ...job, frames: frames(), parameters: kernelParameters(nodes, settled) });
    return { parameters: settled, likelihood, design: sample, whenUndefined };
  }

  const panel = person && panelOf(sample, person);
  const design = panel?.design ?? sample;
  const problemWith = (parameters: readonly Parameter[], draws: number): Problem => ({
    parameters,
    design,
    likelihood: mixedLikelihood({
      ...job,
      parameters: kernelParameters(nodes, parameters),
      frames: panel ? panelFrames(panel, formula) : frames(),
      weights: design.weights,
      shocks: tastes.shocks,
      draws,
      seed,
      keys: Int32Array.from(design.weights, (_, i) => i),
      panel: panel?.starts,
    }),
  });
  const started = withFoundStarts(
    { tastes, nodes, plainJob: () => ({ ...job, frames: frames() }), problemWith },
    settled,
  );
  const problem = problemWith(started, tastes.draws);
  const people = countObservations(design);
  return {
    ...problem,
    units: panel?.units,
    whenUndefined,
    diagnose({ theta }): ModelDiagnostics {
      const diagnosed = diagnoseTastes(tastes, nodes, problem, theta);
      if (!panel) return diagnosed;
      const note = `The ${count(countObservations(sample), "choice")} were made by ${count(people, "person", "people")}.`;
      return { ...diagnosed, notes: [...(diagnosed.notes ?? []), note], diagnostics: { people } };
    },
  };
}
