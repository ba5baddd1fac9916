import { estimate } from "../../src/study/estimate.js";
import { TRAVEL } from "./studies.js";

const TERMS = {
  air: '(mode == "air")',
  train: '(mode == "train")',
  bus: '(mode == "bus")',
  cost: "gcost",
  waiting: "wait",
  time: "travel",
  air_income: 'income * (mode == "air")',
};

/** A logit of the travel data without the named terms, and with any other keys of the spec. */
export function travelFit({ without = [], parameters = {}, data = {}, ...keys } = {}) {
  const names = Object.keys(TERMS).filter((name) => !without.includes(name));
  return estimate({
    model: "logit",
    data: { file: TRAVEL, ...data },
    group: "individual",
    chosen: "choice",
    utility: names.map((name) => `${name} * ${TERMS[name]}`).join(" + "),
    parameters: { ...Object.fromEntries(names.map((name) => [name, 0])), ...parameters },
    ...keys,
  });
}

/** The fit with one parameter's entry changed. */
export function withEntry(fit, name, changes) {
  return { ...fit, parameters: fit.parameters.map((own) => (own.name === name ? { ...own, ...changes } : own)) };
}
