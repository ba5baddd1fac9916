// The answer to each request, from a study that stays loaded.
import type { Fit } from "../fits/fit.js";
import { mapAll } from "../input/errors.js";
import { count, listSome } from "../input/phrases.js";
import { namedPlace } from "../input/place.js";
import { bestTaxGrids } from "../report/analysis/best-tax.js";
import { withoutFolders } from "../report/page/provenance.js";
import { report } from "../report/page/report.js";
import type { DetailedBaseline } from "../simulation/baseline.js";
import { designTaxes } from "../simulation/design/design.js";
import { designProblemOf, requireUsedParameter } from "../simulation/design/problem.js";
import type { Bounds } from "../simulation/design/search.js";
import { regimeDistributions } from "../simulation/measures/distributions.js";
import type { ReformOptions } from "../simulation/options.js";
import { query } from "../simulation/pass/measure.js";
import { runPass } from "../simulation/pass/pass.js";
import type { Balance } from "../simulation/reform/balance.js";
import { balanceReform } from "../simulation/reform/balanced-reform.js";
import { checkSystem } from "../simulation/reform/checks.js";
import { summarizeReforms } from "../simulation/reform/summary.js";
import { incomeIndicesOf } from "../simulation/regime.js";
import { asReformFile, taxFileText } from "../tax/reform-file.js";
import { parameterValue, type TaxSystem, warningsOf, withParameters } from "../tax/tax-system.js";
import { exampleHouseholds } from "./example-household.js";
import { shownFigures } from "./figures.js";
import type { Endpoints, Setting } from "./protocol.js";
import { slidersFor } from "./sliders.js";

export type EndpointHandlers = {
  readonly [Path in keyof Endpoints]: (
    request: Endpoints[Path]["request"],
    signal: AbortSignal,
  ) => Promise<Endpoints[Path]["answer"]>;
};

export interface ExploredStudy {
  readonly fit: string | Fit;
  readonly baseline: DetailedBaseline;
  readonly reform: TaxSystem;
  /** Sliders' ranges, in place of the usual ones. */
  readonly ranges: Readonly<Record<string, Bounds>>;
  readonly options: ReformOptions;
}

/** How a setting differs from the tax file, such as `rate = 0.3, balanced by grant`. Empty if it does not. */
function changesIn(reform: TaxSystem, { values, balance }: Setting): string {
  const moved = Object.entries(values).filter(
    ([name, value]) => name !== balance && value !== parameterValue(reform, name, namedPlace("The address")),
  );
  const held = balance === null ? "not balanced" : `balanced by ${balance}`;
  const named = moved.map(([name, value]) => `${name} = ${Number(value.toPrecision(6))}`);
  return [...(named.length > 0 ? [listSome(named)] : []), ...(balance === (reform.balance ?? null) ? [] : [held])].join(
    ", ",
  );
}

function systemAsSet(reform: TaxSystem, setting: Setting): TaxSystem {
  const { values, balance } = setting;
  mapAll(Object.keys(values), (name) => parameterValue(reform, name, namedPlace("The address")));
  if (balance !== null) requireUsedParameter(reform, balance, "The address");
  const changes = changesIn(reform, setting);
  return {
    ...withParameters(reform, new Map(Object.entries(values))),
    title: changes ? `${reform.title} (changed: ${changes})` : reform.title,
    balance: balance ?? undefined,
  };
}

export function endpointsFor({ fit, baseline, reform, ranges, options }: ExploredStudy): EndpointHandlers {
  const { simulator, totals } = baseline;
  const cancellable = (signal: AbortSignal): DetailedBaseline => ({
    ...baseline,
    simulator: { ...simulator, signal, onProgress: undefined },
  });
  const ofBaseline = simulator.isBaselineInForce ? [] : checkSystem(simulator, simulator.baselineSystem);
  const exampleHousehold = exampleHouseholds(simulator);
  /** By parameter, the last value that balanced the reform. The next move's is near it. */
  const balances = new Map<string | undefined, Balance | undefined>();

  return {
    setup: async () => ({
      title: reform.title,
      subtitle: `Against: ${simulator.baselineSystem.title}. ${count(simulator.coverage.observations, "household")}.`,
      sliders: slidersFor(reform, Math.abs(totals.sums.consumption) / totals.sums.households, ranges),
      balance: reform.balance ?? null,
      varied: Object.keys(ranges),
    }),

    async figures({ setting, intervals }, signal) {
      const system = systemAsSet(reform, setting);
      const checked = checkSystem(simulator, system);
      const own = cancellable(signal);
      const { reforms, povertyLine, uncertainty, warnings } = await summarizeReforms(own, [system], {
        ...options,
        intervals: intervals ? options.intervals : 0,
        guess: balances.get(system.balance),
      });
      const [{ summary, policy, balance }] = reforms;
      balances.set(system.balance, balance);
      const { incomes } = await runPass(own.simulator, {
        incomes: query(regimeDistributions, { regime: policy, scope: "incomes", chosenUnder: simulator.baseline }),
      });
      const unmoved = incomeIndicesOf(incomes.distribution, povertyLine);
      return {
        changes: changesIn(reform, setting),
        balancedAt: summary.balanced_at,
        isComplete: intervals || options.intervals === 0,
        ...shownFigures({ simulator, summary, unmoved, povertyLine, uncertainty }),
        warnings: [
          ...new Set([...checked, ...warningsOf(system), ...baseline.warnings, ...ofBaseline, ...warnings]),
        ].map(withoutFolders),
      };
    },

    household: async ({ setting, household }) => exampleHousehold(systemAsSet(reform, setting), household),

    async best({ setting, ...search }, signal) {
      const system = { ...systemAsSet(reform, setting), title: reform.title };
      const { design } = await designTaxes(cancellable(signal), designProblemOf(system, search), options);
      return {
        values: design.best,
        grids: bestTaxGrids(design, design, simulator.coverage),
        warnings: design.warnings,
      };
    },

    async "tax-file"({ setting }, signal) {
      const system = systemAsSet(reform, setting);
      checkSystem(simulator, system);
      const balanced = await balanceReform(cancellable(signal), system, balances.get(system.balance));
      return { name: "reform.yaml", text: taxFileText(asReformFile(balanced.system)) };
    },

    async report({ settings }) {
      const files = settings.map((setting) => asReformFile(systemAsSet(reform, setting)));
      const { html } = await report(fit, { ...options, onProgress: undefined, reform: files });
      return { name: "reform.report.html", text: html };
    },
  };
}
