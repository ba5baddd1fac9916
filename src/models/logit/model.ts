// McFadden's conditional logit on a file of ready-made alternatives: P(j) = exp(vⱼ) / Σ exp(vₖ) within each group.
import { and, equal, not } from "../../formula/algebra.js";
import { faultAt } from "../../input/place.js";
import { declaredParameters, requireUsed } from "../coefficients.js";
import { bindClasses, settingsWithinClass } from "../latent-classes/spec.js";
import type { BoundModel, Model } from "../model.js";
import { bindKey, bindPlaced } from "../names.js";
import { bindTastes, withTastes } from "../random-coefficients.js";
import { withChosenFirst } from "./chosen.js";
import { logitProblem } from "./likelihood.js";
import { type LogitSpec, logitSchema } from "./spec.js";
import { drawChoices } from "./synthesis.js";

const DEFAULT_DRAWS = 500;

export const logit: Model<LogitSpec> = {
  schema: logitSchema,
  rowsAreAlternatives: true,
  bind(placed, names): BoundModel {
    const { value: spec, place } = placed;
    const tastes = bindTastes(placed, DEFAULT_DRAWS);
    if (spec.person !== undefined && tastes.shocks.length === 0 && !spec.classes) {
      throw faultAt(
        place.at("person"),
        '"person" says who shares random coefficients or a class, and there are none. Add "random" or "classes"; or, for standard errors by person, use data.cluster.',
      );
    }
    const own = declaredParameters(
      settingsWithinClass(spec),
      place.at("parameters"),
      tastes.nodes.map((node) => node.name),
    );
    const chosen = bindPlaced(spec.chosen, place.at("chosen"), names.data);
    const common = bindPlaced(spec.utility, place.at("utility"), names.with(own.map((node) => [node.name, node])));
    requireUsed(own, common.value, place.at("parameters"));
    const utility = withTastes(common, own, tastes, placed);
    const person = spec.person === undefined ? undefined : bindKey(spec.person, place.at("person"), names.data);
    const nodes = [...own, ...tastes.nodes];
    const classes = bindClasses(placed, nodes, { byDefault: own }, names.data);
    const model = { utility, tastes, nodes, classes, person };
    return {
      group: bindKey(spec.group, place.at("group"), names.data),
      person,
      needs: [chosen, utility, ...(person ? [person] : []), ...(classes?.terms ?? [])],
      checks: [
        {
          fails: and(not(equal(chosen.value, 0)), not(equal(chosen.value, 1))),
          fault: `a value of "chosen" that is neither 0 nor 1 (${chosen.place.describe()}). Write it as a comparison, such as choice == 2.`,
        },
      ],
      problem: (sample, context) => logitProblem(model, withChosenFirst(sample, chosen), context),
      synthesize: (sample, _stages, theta, seed) => [
        { key: ["chosen"], values: drawChoices(model, sample, theta, seed) },
      ],
    };
  },
};
