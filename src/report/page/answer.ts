// The first screen of the report: whom it covers, what was found, and how sure that is.
import { count, listSome } from "../../input/phrases.js";
import { sum } from "../../numerics/statistics.js";
import type { Elasticities } from "../../simulation/elasticities.js";
import { percent } from "../formats/figures.js";
import type { Grid } from "../formats/grid.js";
import type { LaborResults } from "./analyses.js";
import type { PageBlock } from "./html.js";
import { type AnswerTopic, reformTopics } from "./reform-answer.js";
import {
  ifUncertain,
  keyFigure,
  magnitude,
  possessive,
  roundedTotal,
  roundsToZero,
  threePlaces,
  toThirdDigitOf,
  twoPlaces,
} from "./wording.js";

function coverageTopic({ simulator: { fitted, coverage }, units, choosing }: LaborResults): AnswerTopic {
  const { read, used } = coverage.sample;
  const { where } = (fitted.fit.spec.data ?? {}) as { readonly where?: string };
  const sample =
    used === read
      ? `All ${count(used, units.household)} in the survey`
      : `${used.toLocaleString("en-US")} of the survey's ${count(read, units.household)}${where ? `, selected by ${where}` : ""}`;
  const persons = units.persons === undefined ? "" : ` with ${roundedTotal(units.persons).text} persons`;
  const share = sum(choosing.map((own) => own.share));
  const names = listSome(choosing.map(({ name }) => name ?? ""));
  return {
    topic: "Covers",
    sentences: [
      units.isPopulation
        ? `${sample}, weighted to ${roundedTotal(units.households).text}${persons}.`
        : `${sample}. They are not weighted to a population, so the figures are means, not national totals.`,
      choosing.length > 0 &&
        choosing.length < fitted.segments.length &&
        `Work can change in ${percent(share, 0).text} of them (${names}); the rest keep their jobs.`,
    ],
    figures: [],
  };
}

function certaintyTopic({ simulation, elasticities, choosing }: LaborResults, warnings: number): AnswerTopic {
  const method = (simulation ?? elasticities)?.uncertainty.method;
  const intervals = method
    ? "Intervals allow for errors in the estimated behavior, but not for a wrong model or the sampling error of the survey's own totals."
    : `There are no intervals: ${choosing.length > 0 ? "the parameters are taken as known" : "nothing is estimated"}, and the survey's sampling error is not counted.`;
  const start = simulation?.calibrated
    ? "The baseline starts from the survey's own jobs."
    : "The baseline is the model's prediction, not the survey's own jobs.";
  return {
    topic: "How sure",
    sentences: [
      intervals,
      !!simulation && choosing.length > 0 && start,
      warnings > 0 && `Read the ${warnings === 1 ? "warning" : `${warnings} warnings`} below.`,
    ],
    figures: [],
  };
}

function responseTopic({ elasticities }: Elasticities): AnswerTopic {
  const workers = Object.entries(elasticities);
  return {
    topic: "Response",
    sentences: workers.map(([name, { wage }]) => {
      const { total } = wage[name].uncompensated;
      if (roundsToZero(twoPlaces, total.estimate))
        return `The ${possessive(name)} mean hours hardly respond to the wage.`;
      return `A 1% higher wage ${(total.estimate ?? 0) > 0 ? "raises" : "lowers"} the ${possessive(name)} mean hours by ${magnitude(twoPlaces, total.estimate)}%${ifUncertain(total)}.`;
    }),
    figures: workers.flatMap(([name, { wage, income }]) => [
      keyFigure(`Wage elasticity, ${name}`, wage[name].uncompensated.total, twoPlaces),
      keyFigure(`Compensated, ${name}`, wage[name].compensated.total, twoPlaces),
      keyFigure(`Income elasticity, ${name}`, income.total, twoPlaces),
    ]),
  };
}

function fitTopic({ choosing }: LaborResults): AnswerTopic {
  const sentences = choosing.flatMap(({ name: segment, modelFit }) =>
    Object.keys(modelFit.hours).map((name) => {
      const round = toThirdDigitOf(modelFit.observed.hours[name]);
      const [predicted, observed] = [modelFit.predicted, modelFit.observed].map(({ hours }) => round(hours[name]).text);
      return `${segment === null ? "The" : `In ${segment}, the`} ${possessive(name)} mean hours are ${predicted} in the model and ${observed} in the survey.`;
    }),
  );
  return { topic: "Fit", sentences, figures: [] };
}

function incomesTopic({ regimes: [baseline], units }: LaborResults): AnswerTopic {
  const { poverty_rate, child_poverty_rate: ofChildren, inequality } = baseline;
  const { gini } = inequality.disposable_income;
  return {
    topic: "Poverty",
    sentences: [
      `The poverty rate of ${units.persons === undefined ? `${units.household}s` : "persons"} is ${percent(poverty_rate).text}.`,
      ofChildren !== undefined && `Child poverty is ${percent(ofChildren).text}.`,
      gini !== null && `The Gini coefficient of disposable income is ${threePlaces(gini).text}.`,
    ],
    figures: [],
  };
}

function blocksOf(topics: readonly AnswerTopic[]): PageBlock[] {
  const figures = topics.flatMap((own) => own.figures);
  const items = topics.map(({ topic, sentences }) => [topic, sentences.filter(Boolean).join(" ")] as const);
  return [...(figures.length > 0 ? [{ kind: "figures", figures } as const] : []), { kind: "answer", items }];
}

/** The key figures of several reforms side by side, each above its interval. */
function comparisonGrid(byReform: readonly (readonly AnswerTopic[])[]): Grid {
  const compared = byReform.map((topics) => topics.map((own) => own.compared ?? own.figures));
  const figures = compared.map((byTopic) => byTopic.flat());
  const labels = [
    ...new Set(compared[0].flatMap((_, t) => compared.flatMap((own) => own[t].map(({ label }) => label)))),
  ];
  const rows = labels.map((label) => [
    label,
    ...figures.map((own) => {
      const figure = own.find((other) => other.label === label);
      const interval = figure?.details[0]?.match(/^95% interval (.+ to .+)/)?.[1];
      return { value: null, text: figure ? `${figure.value}${interval ? ` (${interval})` : ""}` : "" };
    }),
  ]);
  return {
    header: ["Against the baseline", ...byReform.map((_, r) => `Reform ${r + 1}`)],
    sections: [rows],
    notes: ["Any figures in parentheses are 95% intervals."],
  };
}

/** With several reforms, their comparison comes before the warnings, and each one's own answer after them. */
export function answerBlocks(labor: LaborResults, warnings: readonly string[]): PageBlock[] {
  const { simulation, elasticities } = labor;
  const general = [certaintyTopic(labor, warnings.length), coverageTopic(labor)];
  const listed: PageBlock[] =
    warnings.length > 0 ? [{ kind: "warnings", title: "Read with care", items: warnings }] : [];
  if (!simulation) {
    const topics = elasticities ? [responseTopic(elasticities), fitTopic(labor)] : [];
    return [...blocksOf([...topics, incomesTopic(labor), ...general]), ...listed];
  }
  const byReform = simulation.reforms.map((result) => reformTopics(result, labor));
  if (byReform.length === 1) return [...blocksOf([...byReform[0], ...general]), ...listed];
  const titles = simulation.reforms.map(({ reform }) => reform.title);
  return [
    { kind: "facts", items: titles.map((title, r) => [`Reform ${r + 1}`, title]) },
    { kind: "table", grid: comparisonGrid(byReform) },
    ...blocksOf(general),
    ...listed,
    ...byReform.flatMap((topics, r): PageBlock[] => [
      { kind: "heading", text: `${r + 1}. ${titles[r]}` },
      ...blocksOf(topics),
    ]),
  ];
}
