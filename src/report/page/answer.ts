// The head of the report: what was found, in sentences and a few figures.
import type { Estimate } from "../../simulation/intervals/intervals.js";
import type { ReformResult } from "../../simulation/simulation.js";
import { decimals, percent, signed, significant } from "../formats/figures.js";
import type { Figure } from "../formats/grid.js";
import type { LaborFindings } from "./findings.js";
import type { Block, KeyFigure } from "./html.js";

type Show = (value: number | null) => Figure;

/** Changes in a quantity are shown to the third digit of its level, or the unit: whole annual hours, tenths of weekly ones. */
function scaledTo(level: number | null): Show {
  const places = Math.max(0, Math.min(6, 2 - Math.floor(Math.log10(Math.abs(level || 1)))));
  return (value) => decimals(value, places);
}
const withSign =
  (show: Show): Show =>
  (value) =>
    signed(show(value));
const isNil = (show: Show, value: number | null): boolean => !/^\S*[1-9]/.test(show(value).text);
const size = (show: Show, value: number | null): string => show(Math.abs(value ?? 0)).text;
const points: Show = (share) => decimals(share === null ? null : 100 * share, 1);
const thousandths: Show = (value) => decimals(value, 3);
const hundredths: Show = (value) => decimals(value, 2);

/** Never 0% for some, nor 100% for nearly all. */
function shareOf({ estimate }: Estimate): string {
  if (estimate !== null && estimate > 0 && estimate < 0.005) return "under 1%";
  if (estimate !== null && estimate >= 0.995 && estimate < 1 - 1e-9) return "over 99%";
  return percent(estimate, 0).text;
}

const whose = (name: string): string => (name.endsWith("s") ? `${name}'` : `${name}'s`);

function doubtOf({ interval }: Estimate): string {
  return interval && interval[0] < 0 && interval[1] > 0 ? ", though the direction is uncertain" : "";
}

function keyFigure(label: string, figure: Estimate, show: Show, ...details: readonly string[]): KeyFigure {
  const [low, high] = (figure.interval ?? [null, null]).map((end) => show(end).text);
  const interval = figure.interval ? [`95% interval ${low} to ${high}`] : [];
  const noise = isNil(show, figure.monte_carlo_error)
    ? []
    : [`Monte Carlo error ${show(figure.monte_carlo_error).text.replace("+", "")}`];
  return { label, value: show(figure.estimate).text, details: [...interval, ...noise, ...details] };
}

function hoursSentence({ headline: { baseline, change } }: ReformResult, name: string): string {
  const [level, move] = [baseline.hours[name].estimate ?? 0, change.hours[name].estimate ?? 0];
  const show = scaledTo(level);
  const relative = level > 0 ? ` (${percent(Math.abs(move) / level).text})` : "";
  const hours = isNil(show, move)
    ? `The ${whose(name)} mean hours stay at ${show(level).text}`
    : `The ${whose(name)} mean hours ${move > 0 ? "rise" : "fall"} by ${size(show, move)}${relative}${doubtOf(change.hours[name])}`;
  const entry = change.participation[name].estimate ?? 0;
  if (isNil(points, entry)) return `${hours}.`;
  return `${hours}; the share in work ${entry > 0 ? "rises" : "falls"} by ${size(points, entry)} percentage points${doubtOf(change.participation[name])}.`;
}

function revenueSentence({ headline, balanced_by, balanced_at }: ReformResult, money: Show): string {
  const [level, move] = [headline.baseline.net_tax.estimate ?? 0, headline.change.net_tax.estimate ?? 0];
  const { mechanical, behavioral } = headline.decomposition.net_tax;
  const relative = level > 0 ? ` (${percent(Math.abs(move) / level).text})` : "";
  const moved = isNil(money, move)
    ? "Net revenue does not change."
    : `Net revenue ${move > 0 ? "rises" : "falls"} by ${size(money, move)} a household${relative}${doubtOf(headline.change.net_tax)}.`;
  const total =
    balanced_by === null
      ? moved
      : `Net revenue stays the same, with "${balanced_by}" set to ${significant(balanced_at).text}.`;
  if (isNil(money, behavioral.estimate)) return total;
  const [direct, response] = [mechanical.estimate ?? 0, behavioral.estimate ?? 0];
  const unmoved = isNil(money, direct)
    ? "stay the same"
    : `${direct > 0 ? "rise" : "fall"} by ${size(money, direct)} a household`;
  return `${total} If nobody changed their work it would ${unmoved}; changes in work ${response > 0 ? "bring in" : "cost"} ${size(money, response)}${doubtOf(behavioral)}.`;
}

function gainsSentence({ headline, groups: [{ groups }] }: ReformResult, money: Show): string {
  const { winners, losers, equivalent_variation: mean } = headline;
  if (!winners.estimate && !losers.estimate && isNil(money, mean.estimate)) return "No household gains or loses.";
  const outcome = (gain: Estimate): string =>
    isNil(money, gain.estimate)
      ? "neither gains nor loses"
      : `${(gain.estimate ?? 0) > 0 ? "gains" : "loses"} ${size(money, gain.estimate)}${doubtOf(gain)}`;
  const [poorest, richest] = [groups[0], groups[groups.length - 1]].map((group) => outcome(group.equivalent_variation));
  return `Of all households, ${shareOf(winners)} gain and ${shareOf(losers)} lose. On average a household ${outcome(mean)}. In the poorest tenth it ${poorest}; in the richest it ${richest}.`;
}

function inequalitySentence({ headline: { baseline, reform, change } }: ReformResult): string {
  const course = (key: "gini" | "poverty_rate", show: Show): string => {
    const [before, after] = [baseline, reform].map((levels) => show(levels[key].estimate).text);
    if (before === after) return `stays at ${before}`;
    return `${(change[key].estimate ?? 0) > 0 ? "rises" : "falls"} from ${before} to ${after}${doubtOf(change[key])}`;
  };
  const poverty = `The poverty rate ${course("poverty_rate", percent)}.`;
  if (change.gini.estimate === null) return poverty;
  return `The Gini coefficient of disposable income ${course("gini", thousandths)}. ${poverty}`;
}

export function reformAnswer(result: ReformResult, workers: readonly string[], currency?: string): Block[] {
  const { baseline, change, balanced_at, winners, equivalent_variation } = result.headline;
  // Gains and changes in revenue are small beside income, so they get one digit more.
  const money = scaledTo((baseline.consumption.estimate ?? 0) / 10);
  const amount: Show = (value) => ({ value, text: [money(value).text, currency ?? []].flat().join(" ") });
  const from = (level: Estimate, show: Show): string => `from ${show(level.estimate).text}`;
  const changeIn = (label: string, of: (levels: typeof baseline) => Estimate, show: Show, unit = ""): KeyFigure =>
    keyFigure(label, of(change), withSign(show), from(of(baseline), show) + unit);
  const work = workers.flatMap((name) => [
    changeIn(`Hours, ${name}`, (levels) => levels.hours[name], scaledTo(baseline.hours[name].estimate)),
    ...(workers.length === 1
      ? [changeIn(`In work, ${name} (points)`, (levels) => levels.participation[name], points, "%")]
      : []),
  ]);
  const revenue =
    result.balanced_by === null
      ? changeIn("Net revenue per household", (levels) => levels.net_tax, money)
      : keyFigure(
          `Revenue-neutral ${result.balanced_by}`,
          balanced_at,
          significant,
          `raises ${money(baseline.net_tax.estimate).text} a household`,
        );
  const figures = [
    ...work,
    revenue,
    keyFigure("Households that gain", winners, percent),
    keyFigure("Mean gain per household", equivalent_variation, withSign(money), "equivalent variation"),
    changeIn("Gini coefficient", (levels) => levels.gini, thousandths),
  ];
  const items = [
    ["Work", workers.map((name) => hoursSentence(result, name)).join(" ")],
    ["Revenue", revenueSentence(result, amount)],
    ["Who gains", gainsSentence(result, amount)],
    ["Inequality", inequalitySentence(result)],
  ] as const;
  return [
    { kind: "answer", items },
    { kind: "figures", figures },
  ];
}

/** Without a reform, the answer is how labor supply responds to wages. */
export function responseAnswer({ elasticities: { elasticities }, modelFit }: LaborFindings): Block[] {
  const workers = Object.entries(elasticities);
  const responses = workers.map(([name, { wage }]) => {
    const { total } = wage[name].uncompensated;
    if (isNil(hundredths, total.estimate)) return `The ${whose(name)} mean hours hardly respond to the wage.`;
    return `A 1% higher wage ${(total.estimate ?? 0) > 0 ? "raises" : "lowers"} the ${whose(name)} mean hours by ${size(hundredths, total.estimate)}%${doubtOf(total)}.`;
  });
  const fits = workers.map(([name]) => {
    const [predicted, observed] = [modelFit.predicted, modelFit.observed].map(
      ({ hours }) => scaledTo(modelFit.observed.hours[name])(hours[name]).text,
    );
    return `The ${whose(name)} mean hours are ${predicted} in the model and ${observed} in the survey.`;
  });
  const figures = workers.flatMap(([name, { wage, income }]) => [
    keyFigure(`Wage elasticity, ${name}`, wage[name].uncompensated.total, hundredths),
    keyFigure(`Compensated, ${name}`, wage[name].compensated.total, hundredths),
    keyFigure(`Income elasticity, ${name}`, income.total, hundredths),
  ]);
  const items = [
    ["Response", responses.join(" ")],
    ["Fit", fits.join(" ")],
  ] as const;
  return [
    { kind: "answer", items },
    { kind: "figures", figures },
  ];
}
