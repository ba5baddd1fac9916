// The foot of the report: how far the estimate can be trusted, and what is needed to repeat it.

import { basename, isAbsolute, relative, sep } from "node:path";
import { Document, isPair, visit } from "yaml";
import type { Fit } from "../../fits/fit.js";
import { withPaths } from "../../fits/fit-file.js";
import { splitFit } from "../../fits/segment-fits.js";
import { count } from "../../input/phrases.js";
import { shellWord } from "../../input/shell.js";
import { VERSION } from "../../input/version.js";
import { wordsIn } from "../../specs/study.js";
import type { SurveySchema } from "../../survey/schema.js";
import { describeCounts } from "../../survey/selection.js";
import { withCalculatorPaths } from "../../tax/calculators/calculator.js";
import { asReformFile } from "../../tax/reform-file.js";
import type { TaxSystem } from "../../tax/tax-system.js";
import { verdictOf } from "../estimates.js";
import { decimals } from "../formats/figures.js";
import type { ReportContent, ReportOptions } from "./analyses.js";
import type { PageBlock } from "./html.js";

type Fact = readonly [topic: string, text: string];

/** A file under the working directory keeps its path from there; any other only its name. */
function publicPath(path: string): string {
  const near = relative(".", path);
  return near.startsWith("..") || isAbsolute(near) || process.cwd() === sep
    ? basename(path)
    : near.replaceAll(sep, "/");
}

/** A message without the folders of any absolute path in it, or of one that climbs out of the working directory. */
export function withoutFolders(message: string): string {
  return message.replace(/(?<=^|[\s"'(])(?:[A-Za-z]:\\|\/|\.\.[/\\])(?:[^/\\:"]*[^\s/\\:"][/\\])+(?=\S)/g, "");
}

function commandFor(source: string | Fit, options: ReportOptions): string {
  const file = (given: unknown, otherwise: string): string =>
    typeof given === "string" ? publicPath(given) : otherwise;
  const flag = (name: string, ...values: readonly (string | number | undefined)[]): string[] =>
    values.flatMap((value) => (value === undefined ? [] : [`--${name} ${shellWord(String(value))}`]));
  const reforms = [options.reform ?? []].flat().map((reform, r) => file(reform, `reform-${r + 1}.yaml`));
  const parts = [
    `laborlab report ${shellWord(file(source, "fit.json"))}`,
    ...flag("reform", ...reforms),
    ...flag("baseline", options.baseline && file(options.baseline, "baseline.yaml")),
    ...(options.calibrate ? ["--calibrate"] : []),
    ...flag("children", options.children),
    ...flag("full-time", options.fullTime),
    ...flag("data", options.data && file(options.data, "SURVEY")),
    ...flag("by", ...(options.by ?? [])),
    ...flag("equivalence-scale", options.equivalenceScale),
    ...flag("poverty-line", options.povertyLine),
    ...flag("intervals", options.intervals),
    ...flag("subsample", options.subsample),
    ...flag("seed", options.seed),
    ...flag("method", options.method),
    ...flag("wages", options.wages),
    ...(options.force ? ["--force"] : []),
  ];
  return parts.join(parts.join(" ").length > 90 ? " \\\n  " : " ");
}

/** YAML with lists of numbers on one line each, as people write tax schedules. */
function asYaml(document: unknown): string {
  const yaml = new Document(document, { aliasDuplicateObjects: false });
  visit(yaml, {
    Seq(_, node): void {
      node.flow = true;
    },
    Map(_, node, path): void {
      // A schema's columns and a spec's parameters take a line each.
      node.flow = path.some(
        (above) => isPair(above) && /^(columns|parameters|offers)$/.test(String(above.key)) && above.value !== node,
      );
    },
  });
  return yaml.toString({ lineWidth: 0, flowCollectionPadding: false }).trimEnd();
}

/** The spec as it was estimated. Of the schema's columns, only those that the spec or a reform names are kept. */
function specOf(fit: Fit, reforms: readonly unknown[]): unknown {
  const { spec, data } = withPaths(fit, basename);
  const { schema: own, ...rest } = (spec.data ?? {}) as { schema?: SurveySchema };
  const words = new Set(wordsIn([{ ...spec, data: rest }, { ...own, columns: null }, reforms]));
  const columns = own?.columns && Object.fromEntries(Object.entries(own.columns).filter(([name]) => words.has(name)));
  return {
    title: spec.title,
    model: spec.model,
    ...spec,
    data: { file: data.file ?? undefined, ...rest, schema: own && { ...own, columns } },
  };
}

function taxFileOf(system: TaxSystem): unknown {
  const { calculator, ...file } = asReformFile(system);
  return {
    ...file,
    calculator: calculator && "file" in calculator ? withCalculatorPaths(calculator, basename) : calculator,
  };
}

const surveyText = (file?: string | null, sha256?: string | null): string =>
  file ? `${basename(file)}, SHA-256 ${sha256}` : "A table in memory";

export function reproduction({ fit, labor }: ReportContent, source: string | Fit, options: ReportOptions): PageBlock[] {
  const reforms = (labor?.reforms ?? []).map(taxFileOf);
  const baseline = labor && !labor.simulator.isBaselineInForce ? [taxFileOf(labor.simulator.baselineSystem)] : [];
  const other = labor && options.data !== undefined && labor.simulator.fitted.study;
  const seed = options.seed ?? fit.seed;
  const facts: Fact[] = [
    ["Version", `laborlab ${VERSION}${fit.version === VERSION ? "" : `; estimated with ${fit.version}`}`],
    ["Seed", seed === fit.seed ? `${seed}` : `${fit.seed} in estimation, ${seed} in simulation`],
    ...(fit.bootstrap ? [["Bootstrap", `estimate --bootstrap ${fit.bootstrap.requested}`] as const] : []),
    ["Estimated on", surveyText(fit.data.file, fit.data.sha256)],
    ...(other ? [["Simulated on", surveyText(other.dataFile, other.survey.sha256)] as const] : []),
  ];
  return [
    { kind: "heading", text: "How to reproduce this" },
    { kind: "facts", items: facts },
    { kind: "listing", title: "Command", text: commandFor(source, options) },
    ...baseline.map((file): PageBlock => ({ kind: "listing", title: "The baseline's tax file", text: asYaml(file) })),
    ...reforms.map((reform, r): PageBlock => {
      const title = reforms.length > 1 ? `Tax file of reform ${r + 1}` : "The reform's tax file";
      return { kind: "listing", title, text: asYaml(reform) };
    }),
    { kind: "listing", title: "Spec", text: asYaml(specOf(fit, [...baseline, ...reforms])) },
  ];
}

function searchOf({ diagnostics: { optimizer, starts, cross_check }, log_likelihood }: Fit): string {
  const top = Math.max(...starts);
  const agreeing = starts.filter((reached) => top - reached < 1e-3).length;
  return [
    `Optimizer: ${optimizer}.`,
    starts.length > 1
      ? `${agreeing} of ${count(starts.length, "start")} reached the best log-likelihood.`
      : "One start.",
    cross_check === null
      ? "No second optimizer was run."
      : `A second optimizer reached ${decimals(cross_check, 3).text}, against ${decimals(log_likelihood, 3).text}.`,
  ].join(" ");
}

function verdictSentences(fit: Fit): string {
  const verdict = verdictOf(fit);
  return [`${verdict[0].toUpperCase()}${verdict.slice(1)}.`, ...fit.diagnostics.failures].join(" ");
}

function segmentFact(name: string, fit: Fit): Fact {
  const search = fit.model === "static" ? [] : [searchOf(fit)];
  const basis = `N = ${decimals(fit.observations, 0).text}, ${fit.model}.`;
  return [`Segment ${name}`, [basis, verdictSentences(fit), ...search, ...fit.diagnostics.warnings].join(" ")];
}

export function diagnostics({ fit, labor }: ReportContent): PageBlock[] {
  const fitted = labor?.simulator.fitted;
  const searches = splitFit(fit).flatMap(({ name, fit: own }): Fact[] => {
    if (name !== null) return [segmentFact(name, own)];
    return own.model === "static" ? [] : [["Search", searchOf(own)]];
  });
  const facts: Fact[] = [
    ["Verdict", verdictSentences(fit)],
    ...searches,
    ["Sample", [describeCounts(fit.sample), ...fit.sample.notes].join(" ")],
    ...(fitted && fitted.study.survey.sha256 !== fit.data.sha256
      ? [["Simulated sample", describeCounts(fitted.counts)] as const]
      : []),
    ["Warnings", fit.diagnostics.warnings.join(" ") || "The estimation gave none."],
  ];
  return [
    { kind: "heading", text: "Diagnostics" },
    { kind: "facts", items: facts.map(([topic, text]) => [topic, withoutFolders(text)]) },
  ];
}
