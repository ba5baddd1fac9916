import type { Fit } from "../fits/fit.js";
import type { BandwidthFit } from "../models/dagsvik/sensitivity.js";
import { decimals, significant } from "./formats/figures.js";
import type { Cell, Grid } from "./formats/grid.js";

/** The estimates at several bandwidths, for a fit whose tax was smoothed. Other fits have no such table. */
export function smoothingGrids({ diagnostics, parameters }: Fit): Grid[] {
  const fits = (diagnostics.model.smoothing_sensitivity ?? []) as readonly BandwidthFit[];
  if (fits.length === 0) return [];
  const row = (name: string, cellOf: (fit: BandwidthFit) => Cell): Cell[] => [name, ...fits.map(cellOf)];
  const heading = ({ smoothing }: BandwidthFit): string =>
    smoothing.toLocaleString("en-US", { maximumSignificantDigits: 6 }) +
    (smoothing === diagnostics.model.smoothing ? " (used)" : "");
  return [
    {
      title: "Sensitivity to the smoothing bandwidth",
      header: ["Bandwidth", ...fits.map(heading)],
      sections: [
        parameters
          .filter(({ status }) => status !== "fixed")
          .map(({ name }) => row(name, ({ estimates }) => significant(estimates?.[name]))),
        [
          row("Log-likelihood", (fit) => decimals(fit.log_likelihood, 1)),
          row("Workers off their optimum", (fit) => decimals(fit.workers_off_optimum, 0)),
        ],
      ],
      notes: fits.some(({ estimates }) => !estimates) ? ["A dash: no trustworthy estimate at that bandwidth."] : [],
    },
  ];
}
