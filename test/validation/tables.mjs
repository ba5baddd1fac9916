// The study's results as text: a design's table for the docs, and each estimator's details for the terminal.
const TARGETS = { bias: 3, coverage: [93, 97] };
const EFFECTS = { hours: "Effect on hours", participation: "Effect on participation", revenue: "Effect on revenue" };

const percent = (share) => (100 * share).toFixed(1);
const signed = (share) => (Number(percent(share)) === 0 ? "0.0" : `${share > 0 ? "+" : ""}${percent(share)}`);
const number = (value) => value.toLocaleString("en-US", { maximumSignificantDigits: 3 });
const boldUnless = (isMet, text) => (isMet ? text : `**${text}**`);

/** Targets are held against the figures as they are printed. */
function cellOf(figure) {
  if (!figure) return "";
  const [bias, coverage] = [signed(figure.bias), percent(figure.coverage)];
  const isCovered = coverage >= TARGETS.coverage[0] && coverage <= TARGETS.coverage[1];
  const isUnbiased = Math.abs(bias) < TARGETS.bias;
  return `${boldUnless(isUnbiased, bias)} ±${percent(figure.biasError)} / ${boldUnless(isCovered, coverage)}`;
}

function figureRows(results, kind, labelOf) {
  const names = [...new Set(results.flatMap(({ summary }) => Object.keys(summary[kind])))];
  return names.map((name) => {
    const figures = results.map(({ summary }) => summary[kind][name]);
    const truths = figures.flatMap((own) => own?.truth ?? []);
    // Estimators that draw their own surveys have their own truths.
    const shown = results.every(({ estimator }) => estimator.draw === results[0].estimator.draw) ? [truths[0]] : truths;
    return [labelOf(name), [...new Set(shown.map(number))].join("; "), ...figures.map(cellOf)];
  });
}

/** `results` has an `estimator` and its `summary` for each column. */
export function designTable(results) {
  const row = (label, cell) => [label, "", ...results.map(cell)];
  // The poor-fit warning compares the model with the households that are simulated.
  const isWhole = ({ estimator }) => estimator.reform && !estimator.simulated;
  const warned = (label, key) => row(label, (own) => (isWhole(own) ? own.summary[key] : ""));
  const rows = [
    ["", "Truth", ...results.map(({ estimator }) => estimator.label)],
    ["---", "--:", ...results.map(() => "--:")],
    row("Households", ({ estimator }) => estimator.households.toLocaleString("en-US")),
    row("Surveys (failed fits)", ({ summary }) => `${summary.surveys.toLocaleString("en-US")} (${summary.failed})`),
    ...figureRows(results, "parameters", (name) => `\`${name}\``),
    ...figureRows(results, "effects", (name) => EFFECTS[name]),
    ...(results.some(isWhole)
      ? [warned("Fits with the poor-fit warning", "poorFit"), warned("With another warning", "otherWarning")]
      : []),
  ];
  return rows.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** Rows for `console.table`. */
export function detailsOf({ parameters, effects }) {
  const rowOf = (own) => ({
    "bias %": Number(percent(own.bias)),
    "median bias %": Number(percent(own.medianBias)),
    "coverage %": Number(percent(own.coverage)),
    "of mean truth %": Number(percent(own.coverageOfMeanTruth)),
    "std. error / spread": Number(own.errorRatio.toFixed(2)),
    "no interval": own.withoutInterval,
  });
  return Object.fromEntries(Object.entries({ ...parameters, ...effects }).map(([name, own]) => [name, rowOf(own)]));
}

/** The page with `table` between the design's two markers. */
export function withTable(page, design, table) {
  const [start, end] = [`<!-- npm run validate -- ${design} -->`, "<!-- end -->"];
  const from = page.indexOf(start);
  const to = page.indexOf(end, from);
  if (from < 0 || to < 0) throw new Error(`docs/method/validation.md needs the lines ${start} and ${end}`);
  return `${page.slice(0, from)}${start}\n\n${table}\n\n${page.slice(to)}`;
}
