// A fast wrong answer is no result: each benchmark holds its fit against a peer's, or against the truth.
import { tableFromArrays } from "apache-arrow";
import { estimate } from "../../dist/index.js";
import { timed } from "./measure.mjs";

export function answerOf({ converged, diagnostics, parameters, log_likelihood }) {
  if (!converged) throw new Error(`The fit cannot be trusted: ${diagnostics.failures.join(" ")}`);
  return {
    names: parameters.map(({ name }) => name),
    estimates: parameters.map(({ estimate }) => estimate),
    errors: parameters.map(({ std_error }) => std_error),
    logLikelihood: log_likelihood,
    iterations: diagnostics.iterations,
  };
}

/** Times `estimate` on columns in memory: the sample, the search, the verdict and the standard errors. */
export async function timedFit(spec, columns) {
  const data = tableFromArrays(columns);
  const { result, ...times } = await timed(() => estimate(spec, { data }));
  return { ...times, ...answerOf(result) };
}

/** Estimates agree to a thousandth of a standard error, and standard errors to a part in 10,000. */
export function requireSameAnswer(ours, peer) {
  ours.names.forEach((name, k) => {
    const gap = Math.abs(ours.estimates[k] - peer.estimates[k]) / peer.errors[k];
    if (gap < 1e-3 && Math.abs(ours.errors[k] / peer.errors[k] - 1) < 1e-4) return;
    throw new Error(
      `${name} is ${ours.estimates[k]} (${ours.errors[k]}), and the peer has ${peer.estimates[k]} (${peer.errors[k]}).`,
    );
  });
  if (!(Math.abs(ours.logLikelihood - peer.logLikelihood) < 1e-3))
    throw new Error(`The log-likelihood is ${ours.logLikelihood}, and the peer has ${peer.logLikelihood}.`);
}

/** Every estimate is within four standard errors of the value that the data were drawn with. */
export function requireTruth({ names, estimates, errors }, truth) {
  for (const [name, value] of Object.entries(truth)) {
    const k = names.indexOf(name);
    if (!(Math.abs(estimates[k] - value) < 4 * errors[k]))
      throw new Error(`${name} is ${estimates[k]} (${errors[k]}), and the data were drawn with ${value}.`);
  }
}
