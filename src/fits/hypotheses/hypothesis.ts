// What the likelihood-ratio and Wald tests share.
import type { ChiSquareTest } from "../../estimation/chi-square.js";
import { UntrustworthyFitError } from "../../input/errors.js";
import { displayPath } from "../../input/files.js";
import type { Fit } from "../fit.js";
import { fitFrom } from "../fit-file.js";

export interface HypothesisTest extends ChiSquareTest {
  readonly test: "likelihood_ratio" | "wald";
  /** The restrictions, as a formula. */
  readonly hypothesis: string;
  /** Why the p-value may mislead. */
  readonly warnings: readonly string[];
}

/** A fit, with what messages call it. */
export interface NamedFit {
  readonly name: string;
  readonly fit: Fit;
}

export function namedFit(source: string | Fit, otherwise: string): NamedFit {
  return { name: typeof source === "string" ? displayPath(source) : otherwise, fit: fitFrom(source) };
}

export function requireTrusted({ name, fit }: NamedFit): void {
  if (fit.converged) return;
  const refusal = `No test can rest on ${name}, whose estimates cannot be trusted.`;
  throw new UntrustworthyFitError([refusal, ...fit.diagnostics.failures].join("\n"));
}
