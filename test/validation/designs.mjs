// The study's designs. Each has `estimators`, and each estimator has these keys, from itself or else from its design:
//
//   label, spec
//   households, draw(random, households)   a survey's size, and its rows
//   observe(rows)                          what the estimator sees of them; by default all
//   parameters                             the true values, by name
//   reform, trueEffect(rows)               if the model can simulate
//   simulated                              on how many of the households, where all would take too long
import { dagsvik } from "./designs/dagsvik.mjs";
import { hausman } from "./designs/hausman.mjs";
import { jobChoice, wrongModel } from "./designs/job-choice.mjs";
import { heckman, latentClasses, logit, mixedLogit, tobit } from "./designs/no-budget.mjs";

const DESIGNS = {
  "job-choice": jobChoice,
  hausman,
  dagsvik,
  "wrong-model": wrongModel,
  logit,
  tobit,
  heckman,
  "mixed-logit": mixedLogit,
  "latent-classes": latentClasses,
};

/** A design's estimators draw from one random stream, and so see the same surveys. */
export const ESTIMATORS = Object.entries(DESIGNS).flatMap(([design, { estimators, ...shared }]) =>
  Object.entries(estimators).map(([key, own]) => ({ design, name: `${design}/${key}`, ...shared, ...own })),
);
