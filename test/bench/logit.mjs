import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { randomStream } from "../../dist/numerics/random.js";
import { answerOf, requireSameAnswer, timedFit } from "./answers.mjs";
import { blankColumns, numbered, rounded, writeCsv, writeDoubles } from "./columns.mjs";
import { apart, laborlab, quickest, r } from "./measure.mjs";
import { lastRelease } from "./release.mjs";
import { megabytes, race } from "./rows.mjs";

const [CHOICES, ALTERNATIVES] = [20_000, 30];
const TERMS = numbered("x", 15);

const SPEC = {
  model: "logit",
  group: "id",
  chosen: "chosen",
  utility: TERMS.map((term) => `b_${term} * ${term}`).join(" + "),
  parameters: Object.fromEntries(TERMS.map((term) => [`b_${term}`, 0])),
};

/** Attributes that share a common factor, and the alternative with the highest utility. */
function drawChoices() {
  const { normal, gumbel } = randomStream(1, "logit benchmark");
  const columns = blankColumns(["id", "chosen", ...TERMS], CHOICES * ALTERNATIVES);
  const attributes = TERMS.map((term) => columns[term]);
  for (let i = 0, row = 0; i < CHOICES; i++) {
    let [best, most] = [0, -Infinity];
    for (let j = 0; j < ALTERNATIVES; j++, row++) {
      const common = 0.5 * normal();
      let utility = gumbel();
      for (let k = 0; k < attributes.length; k++) {
        attributes[k][row] = rounded(common + normal());
        utility += ((k - 7) / 14) * attributes[k][row];
      }
      columns.id[row] = i + 1;
      if (utility > most) [best, most] = [row, utility];
    }
    columns.chosen[best] = 1;
  }
  return columns;
}

export const fit = () => timedFit(SPEC, drawChoices());

const CLOGIT = `fit <- clogit(chosen ~ ${TERMS.join(" + ")} + strata(id), data, method = "breslow")`;
const ANSWER = `say("estimates", coef(fit)); say("errors", sqrt(diag(vcov(fit)))); say("logLikelihood", fit$loglik[2])`;

export function* rows({ folder, hasSurvival, repeats, tell }) {
  const [csv, raw, spec] = ["logit.csv", "logit.doubles", "logit.json"].map((name) => join(folder, name));
  const columns = drawChoices();
  writeDoubles(raw, columns);
  const ours = quickest(repeats, () => apart(import.meta.url, "fit"));
  const inMemory = `library(survival); data <- doubles(args[1], args[-1]); say("seconds", system.time(${CLOGIT})[3])`;
  const peer = hasSurvival && r(`${inMemory}; ${ANSWER}`, raw, ...Object.keys(columns));
  if (peer) requireSameAnswer(ours, peer);
  yield race("Logit, 20,000 × 30 alternatives × 15 parameters", ours, "`clogit`", peer, 10);

  writeCsv(csv, columns);
  writeFileSync(spec, JSON.stringify(SPEC));
  const whole = quickest(repeats, () => laborlab("estimate", spec, "--data", csv, "--json"));
  const fromCsv = `library(survival); data <- read.csv(args[1], colClasses = "numeric"); ${CLOGIT}`;
  const wholePeer = hasSurvival && r(`${fromCsv}; ${ANSWER}`, csv);
  requireSameAnswer(answerOf(JSON.parse(whole.stdout)), wholePeer || ours);
  const work = `The same, as a whole process from a ${megabytes(statSync(csv).size)} CSV file`;
  yield race(work, whole, "`read.csv` and `clogit`", wholePeer, 3);

  const release = lastRelease({ folder, tell });
  if (!release) return;
  const before = quickest(repeats, () => release("estimate", spec, "--data", csv, "--json"));
  requireSameAnswer(answerOf(JSON.parse(whole.stdout)), answerOf(JSON.parse(before.stdout)));
  yield race("The same", whole, "The last release", before, 1.8);
}
