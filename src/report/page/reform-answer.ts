// What one reform does, as a sentence and key figures on each of cost, gains, work and poverty.
import type { Estimate } from "../../simulation/intervals/intervals.js";
import type { ReformResult } from "../../simulation/simulation.js";
import { percent, significant } from "../formats/figures.js";
import type { LaborResults } from "./analyses.js";
import type { KeyFigure } from "./html.js";
import type { ReportUnits } from "./units.js";
import {
  ifUncertain,
  intervalInWords,
  keyFigure,
  magnitude,
  moneyBeside,
  percentagePoints,
  possessive,
  type Rounding,
  roundedTotal,
  roundsToZero,
  scaledEstimate,
  shareInWords,
  threePlaces,
  toThirdDigitOf,
  twoPlaces,
  withSign,
} from "./wording.js";

export interface AnswerTopic {
  readonly topic: string;
  readonly sentences: readonly (string | false)[];
  readonly figures: readonly KeyFigure[];
  /** Its rows in a table of several reforms, where those are not just `figures`. */
  readonly compared?: readonly KeyFigure[];
}

const aPeriod = ({ period }: ReportUnits): string => (period ? ` a ${period}` : "");

function inCurrency(round: Rounding, { currency }: ReportUnits): Rounding {
  return (value) => {
    const { text } = round(value);
    const unit = text === "1" ? currency?.replace(/(?<=^(dollar|euro|pound))s$/, "") : currency;
    return { value, text: unit ? `${text} ${unit}` : text };
  };
}

function publicFundsSentence({ headline, pays_for_itself }: ReformResult, units: ReportUnits): string | false {
  const { marginal_value_of_public_funds: value, change } = headline;
  const everyone = `${units.household}s`;
  if (pays_for_itself) {
    const hedge = ifUncertain(change.net_tax) && " Within the interval, revenue could fall instead.";
    return `The reform pays for itself: ${everyone} gain and revenue does not fall, so the marginal value of public funds is infinite.${hedge}`;
  }
  if (value.estimate === null) return false;
  if (value.estimate < 0) return `It loses revenue and also leaves ${everyone} worse off.`;
  const hundreds = (ratio: number): string => [Math.round(100 * ratio), units.currency ?? []].flat().join(" ");
  const exchange =
    (change.net_tax.estimate ?? 0) < 0
      ? `Every ${hundreds(1)} of net cost is worth ${hundreds(value.estimate)} to ${everyone}`
      : `Every ${hundreds(1)} raised costs ${everyone} ${hundreds(value.estimate)}`;
  const interval = intervalInWords(value, twoPlaces) ?? (change.net_tax.interval && "with no bounded interval");
  return `${exchange}: a marginal value of public funds of ${twoPlaces(value.estimate).text}${interval ? ` (${interval})` : ""}.`;
}

function costTopic(result: ReformResult, units: ReportUnits): AnswerTopic {
  const { headline, balanced_by, balanced_at, totals } = result;
  const { isPopulation, household } = units;
  const { total_change: total, decomposition } = headline;
  const [change, mechanical, behavioral] = isPopulation
    ? [total.net_tax, total.mechanical.net_tax, total.behavioral.net_tax]
    : [headline.change.net_tax, decomposition.net_tax.mechanical, decomposition.net_tax.behavioral];
  // What is left of a total after balancing is rounding.
  const round: Rounding = isPopulation
    ? (value) => roundedTotal(Math.abs(value ?? Infinity) < 1e-8 * Math.abs(totals.baseline.consumption) ? 0 : value)
    : moneyBeside(headline.baseline.consumption.estimate ?? 0);
  const money = inCurrency(round, units);
  const each = isPopulation ? aPeriod(units) : ` a ${household}`;
  const level = (isPopulation ? totals.baseline.net_tax : headline.baseline.net_tax.estimate) ?? 0;
  const [move, direct, response] = [change, mechanical, behavioral].map(({ estimate }) => estimate ?? 0);
  const relative = level > 0 ? ` (${percent(Math.abs(move) / level).text})` : "";
  const overall =
    balanced_by !== null
      ? `Net revenue stays the same, with "${balanced_by}" set to ${significant(balanced_at).text}.`
      : roundsToZero(round, move)
        ? "Net revenue does not change."
        : `Net revenue ${move > 0 ? "rises" : "falls"} by ${magnitude(money, move)}${each}${relative}${ifUncertain(change)}.`;
  const unmoved = roundsToZero(round, direct)
    ? "stay the same"
    : `${direct > 0 ? "rise" : "fall"} by ${magnitude(money, direct)}${isPopulation ? "" : each}`;
  const parts = `If nobody changed their work it would ${unmoved}; changes in work ${response > 0 ? "bring in" : "cost"} ${magnitude(money, response)}${ifUncertain(behavioral)}.`;
  const unit = `${units.currency ?? "in the survey's money"}${aPeriod(units)}`;
  const split = `mechanical ${withSign(round)(direct).text}, behavioral ${withSign(round)(response).text}`;
  const label = isPopulation ? `Net revenue, ${unit}` : `Net revenue per ${household}`;
  const revenue = keyFigure(label, change, withSign(round), split);
  const balancing = keyFigure(`Revenue-neutral ${balanced_by}`, headline.balanced_at, significant, split);
  const finite = keyFigure("Marginal value of public funds", headline.marginal_value_of_public_funds, twoPlaces);
  const value = result.pays_for_itself ? { ...finite, value: "infinite" } : finite;
  const isNil = roundsToZero(round, move) && !headline.winners.estimate && !headline.losers.estimate;
  return {
    topic: "Cost",
    sentences: [overall, !roundsToZero(round, response) && parts, !isNil && publicFundsSentence(result, units)],
    figures: [balanced_by === null ? revenue : balancing],
    compared: [
      revenue,
      keyFigure("  mechanical", mechanical, withSign(round)),
      keyFigure("  behavioral", behavioral, withSign(round)),
      ...(balanced_by === null ? [] : [balancing]),
      ...(headline.marginal_value_of_public_funds.estimate === null && !result.pays_for_itself ? [] : [value]),
    ],
  };
}

function gainsTopic({ headline, groups: [{ groups }] }: ReformResult, units: ReportUnits): AnswerTopic {
  const { winners, losers, equivalent_variation: mean } = headline;
  const { household } = units;
  const round = moneyBeside(headline.baseline.consumption.estimate ?? 0);
  const outcome = (gain: Estimate, period = ""): string =>
    roundsToZero(round, gain.estimate)
      ? "neither gains nor loses"
      : `${(gain.estimate ?? 0) > 0 ? "gains" : "loses"} ${magnitude(inCurrency(round, units), gain.estimate)}${period}${ifUncertain(gain)}`;
  const [poorest, richest] = [groups[0], groups[groups.length - 1]].map((group) => outcome(group.equivalent_variation));
  const gains = groups.map((group) => Math.abs(group.equivalent_variation.estimate ?? 0));
  const peak = gains.indexOf(Math.max(...gains));
  const largest =
    peak > 0 &&
    peak < groups.length - 1 &&
    !roundsToZero(round, gains[peak]) &&
    `The effect is largest in decile ${peak + 1}, where it ${outcome(groups[peak].equivalent_variation)}.`;
  const isNil = !winners.estimate && !losers.estimate && roundsToZero(round, mean.estimate);
  const sentence = `Of the ${household}s covered, ${shareInWords(winners)} gain and ${shareInWords(losers)} lose. On average a ${household} ${outcome(mean, aPeriod(units))}. In the poorest tenth it ${poorest}; in the richest it ${richest}.`;
  const range = losers.interval?.map((end) => percent(end).text);
  const losing = `${percent(losers.estimate).text} lose${range && range[0] !== range[1] ? ` (${range.join(" to ")})` : ""}`;
  const gaining = keyFigure(`Share of ${household}s that gain`, winners, percent, losing);
  const gain = keyFigure(`Mean gain per ${household}`, mean, withSign(round), "equivalent variation");
  return {
    topic: "Who gains",
    sentences: isNil ? [`No ${household} gains or loses.`] : [sentence, largest],
    figures: [gaining, gain],
    compared: [gaining, keyFigure(`Share of ${household}s that lose`, losers, percent), gain],
  };
}

function hoursSentence({ headline: { baseline, change } }: ReformResult, name: string): string {
  const [level, move] = [baseline.hours[name].estimate ?? 0, change.hours[name].estimate ?? 0];
  const round = toThirdDigitOf(level);
  const relative = level > 0 ? ` (${percent(Math.abs(move) / level).text})` : "";
  if (roundsToZero(round, move)) return `The ${possessive(name)} mean hours stay at ${round(level).text}.`;
  return `The ${possessive(name)} mean hours ${move > 0 ? "rise" : "fall"} by ${magnitude(round, move)}${relative}${ifUncertain(change.hours[name])}.`;
}

function workTopic(result: ReformResult, { units, choosing }: LaborResults): AnswerTopic {
  if (choosing.length === 0) {
    const sentence = "Not estimated: this is a static simulation, in which everyone keeps their job and hours.";
    return { topic: "Work", sentences: [sentence], figures: [] };
  }
  const { headline, totals } = result;
  const { isPopulation, household, fullTime } = units;
  const [scale, round] = isPopulation ? [1, roundedTotal] : [1000 / totals.households, toThirdDigitOf(10)];
  const per = isPopulation ? "" : ` per 1,000 ${household}s`;
  const topicOf = (label: string, noun: string, change: Estimate, level: number): [string, KeyFigure] => {
    const relative = level > 0 ? ` (${percent(Math.abs(change.estimate ?? 0) / level, 2).text})` : "";
    const move = roundsToZero(round, change.estimate)
      ? "no change"
      : `${magnitude(round, change.estimate)} ${(change.estimate ?? 0) > 0 ? "more" : "fewer"} ${noun}${per}${relative}`;
    return [
      `${move}${ifUncertain(change)}`,
      keyFigure(label + per, change, withSign(round), `from ${round(level).text}`),
    ];
  };
  const employed = scaledEstimate(headline.total_change.employed, scale);
  const jobs = topicOf("Persons in work", "persons in work", employed, scale * totals.baseline.employed);
  const perJob = scale / (fullTime ?? 1);
  const hours = scaledEstimate(headline.total_change.hours, perJob);
  const equivalents = fullTime
    ? topicOf("Full-time equivalents", "full-time equivalents", hours, perJob * totals.baseline.hours)
    : undefined;
  const [{ name: segment, modelFit }] = choosing;
  const alwaysWork = choosing.every(({ modelFit: { hours: byWorker, predicted } }) =>
    Object.keys(byWorker).every((name) => predicted.participation[name] === 1),
  );
  return {
    topic: "Work",
    sentences: [
      alwaysWork ? "Employment cannot change: the model offers no choice of not working." : `Employment: ${jobs[0]}.`,
      !!equivalents &&
        `Hours: ${equivalents[0]}. Full time is ${fullTime?.toLocaleString("en-US", { maximumFractionDigits: 2 })} hours${aPeriod(units)}.`,
      ...(segment === null ? Object.keys(modelFit.hours).map((name) => hoursSentence(result, name)) : []),
    ],
    figures: [...(alwaysWork ? [] : [jobs[1]]), ...(equivalents ? [equivalents[1]] : [])],
  };
}

function povertyTopic({ headline: { baseline, reform, change } }: ReformResult, units: ReportUnits): AnswerTopic {
  type Index = "gini" | "poverty_rate" | "child_poverty_rate";
  const course = (key: Index, round: Rounding, counted?: number, noun?: string): string => {
    const [before, after] = [baseline, reform].map((levels) => round(levels[key]?.estimate ?? null).text);
    if (before === after) return `stays at ${before}`;
    const move = change[key] as Estimate;
    const isRise = (move.estimate ?? 0) > 0;
    const number = counted && units.isPopulation && magnitude(roundedTotal, counted * (move.estimate ?? 0));
    return `${isRise ? "rises" : "falls"} from ${before} to ${after}${number ? ` (${number} ${isRise ? "more" : "fewer"} ${noun})` : ""}${ifUncertain(move)}`;
  };
  const figure = (key: Index, label: string, round: Rounding, level: Rounding): KeyFigure[] => {
    const [move, before] = [change[key], baseline[key]];
    if (!move || !before || move.estimate === null) return [];
    return [keyFigure(label, move, withSign(round), `from ${level(before.estimate).text}`)];
  };
  const counted = units.persons === undefined ? `${units.household}s` : "persons";
  return {
    topic: "Poverty",
    sentences: [
      `The poverty rate of ${counted} ${course("poverty_rate", percent, units.persons ?? units.households, counted)}.`,
      !!change.child_poverty_rate &&
        `Child poverty ${course("child_poverty_rate", percent, units.children, "children")}.`,
      change.gini.estimate !== null && `The Gini coefficient of disposable income ${course("gini", threePlaces)}.`,
    ],
    figures: [
      ...figure("poverty_rate", "Poverty rate, points", percentagePoints, percent),
      ...figure("child_poverty_rate", "Child poverty, points", percentagePoints, percent),
      ...figure("gini", "Gini coefficient", threePlaces, threePlaces),
    ],
  };
}

export function reformTopics(result: ReformResult, labor: LaborResults): AnswerTopic[] {
  const { units } = labor;
  return [costTopic(result, units), gainsTopic(result, units), workTopic(result, labor), povertyTopic(result, units)];
}
