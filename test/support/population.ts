import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { inProject } from "./studies.js";

export const inPopulation = (file) => inProject(`test/study/saved/format-2/${file}`);

/** A spec of the synthetic population as a plain object: "segments" or "static". */
export function populationSpec(name = "segments") {
  const spec = parse(readFileSync(inPopulation(`${name}.yaml`), "utf8"));
  const data = { ...spec.data, file: inPopulation(spec.data.file), schema: inPopulation(spec.data.schema) };
  return { ...spec, data, tax_system: inPopulation(spec.tax_system) };
}

/** The spec with some keys of some segments replaced. */
export function withSegments(spec, changes) {
  const segments = Object.entries(spec.segments).map(([name, own]) => [name, { ...own, ...changes[name] }]);
  return { ...spec, segments: Object.fromEntries(segments) };
}
