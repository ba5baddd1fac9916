// Bias and coverage over many surveys.
const mean = (values) => values.reduce((total, value) => total + value, 0) / values.length;
const shareOf = (items, holds) => mean(items.map((item) => Number(holds(item))));

function deviation(values) {
  const centre = mean(values);
  return Math.sqrt((mean(values.map((value) => (value - centre) ** 2)) * values.length) / (values.length - 1));
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return mean([sorted[Math.floor((sorted.length - 1) / 2)], sorted[Math.floor(sorted.length / 2)]]);
}

/** An estimate without an interval, as on a bound, does not cover. */
const covers = (interval, value) => interval !== null && interval[0] <= value && value <= interval[1];

/** Biases are shares of the mean truth, so a positive one means too large in size. */
function figureSummary(figures) {
  const truth = mean(figures.map((own) => own.truth));
  const misses = figures.map((own) => own.estimate - own.truth);
  return {
    truth,
    bias: mean(misses) / truth,
    biasError: deviation(misses) / Math.sqrt(misses.length) / Math.abs(truth),
    medianBias: median(misses) / truth,
    coverage: shareOf(figures, (own) => covers(own.interval, own.truth)),
    coverageOfMeanTruth: shareOf(figures, (own) => covers(own.interval, truth)),
    errorRatio: mean(figures.flatMap((own) => own.error ?? [])) / deviation(misses),
    withoutInterval: figures.filter((own) => own.interval === null).length,
  };
}

function summariesOf(bySurvey) {
  const names = [...new Set(bySurvey.flatMap(Object.keys))];
  return Object.fromEntries(names.map((name) => [name, figureSummary(bySurvey.flatMap((own) => own[name] ?? []))]));
}

/** How often each message occurs, told apart by its first words without their numbers. */
function countMessages(messages) {
  const counts = {};
  for (const message of messages) {
    const opening = message.replace(/-?\d([\d,.]*\d)?/g, "N").slice(0, 90);
    counts[opening] = (counts[opening] ?? 0) + 1;
  }
  return counts;
}

const isPoorFit = (warning) => warning.startsWith("The model's baseline misses the survey");

/** Failed fits are counted, and are in no other figure. */
export function summarize(outcomes) {
  const fits = outcomes.filter(({ failure }) => failure === undefined);
  return {
    surveys: outcomes.length,
    failed: outcomes.length - fits.length,
    parameters: summariesOf(fits.map(({ parameters }) => parameters)),
    effects: summariesOf(fits.map(({ effects }) => effects)),
    poorFit: fits.filter(({ warnings }) => warnings.some(isPoorFit)).length,
    otherWarning: fits.filter(({ warnings }) => !warnings.every(isPoorFit)).length,
    messages: countMessages(outcomes.flatMap(({ failure, warnings }) => warnings ?? [failure])),
    seconds: outcomes.length * mean(outcomes.map(({ seconds }) => seconds)),
  };
}
