import { join } from "node:path";
import { randomStream } from "../../dist/numerics/random.js";
import { requireSameAnswer, timedFit } from "./answers.mjs";
import { blankColumns, numbered, writeDoubles } from "./columns.mjs";
import { apart, quickest, r } from "./measure.mjs";
import { race } from "./rows.mjs";

const ROWS = 1_000_000;
const TERMS = numbered("x", 10);

/** About 40% are censored at zero. */
function drawOutcomes() {
  const { normal } = randomStream(1, "tobit benchmark");
  const columns = blankColumns(["y", ...TERMS], ROWS);
  const covariates = TERMS.map((term) => columns[term]);
  for (let i = 0; i < ROWS; i++) {
    const common = 0.5 * normal();
    let latent = 0.6 + 2 * normal();
    for (let k = 0; k < covariates.length; k++) {
      covariates[k][i] = common + normal();
      latent += ((k - 4) / 8) * covariates[k][i];
    }
    columns.y[i] = Math.max(0, latent);
  }
  return columns;
}

export const fit = () => timedFit({ model: "tobit", outcome: "y", covariates: TERMS }, drawOutcomes());

// survreg estimates log σ, so the last standard error is multiplied by σ.
const SURVREG = `library(survival); data <- doubles(args[1], args[-1])
formula <- Surv(y, y > 0, type = "left") ~ ${TERMS.join(" + ")}
say("seconds", system.time(fit <- survreg(formula, data, dist = "gaussian"))[3])
say("estimates", c(coef(fit), fit$scale)); say("logLikelihood", fit$loglik[2])
say("errors", sqrt(diag(vcov(fit))) * c(rep(1, length(coef(fit))), fit$scale))`;

export function* rows({ folder, hasSurvival, repeats }) {
  const raw = join(folder, "tobit.doubles");
  writeDoubles(raw, drawOutcomes());
  const ours = quickest(repeats, () => apart(import.meta.url, "fit"));
  const peer = hasSurvival && r(SURVREG, raw, "y", ...TERMS);
  if (peer) requireSameAnswer(ours, peer);
  yield race("Tobit, 1,000,000 × 10 covariates", ours, "`survreg`", peer, 5);
}
