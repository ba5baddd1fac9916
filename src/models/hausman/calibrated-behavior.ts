// The behavior of households whose β and error in hours are conditioned on their observed hours.
import { type Budget, choosers, observedJobs } from "../../budget/budget.js";
import type { Jobs } from "../../budget/jobs.js";
import { InputError } from "../../input/errors.js";
import { lazy } from "../../numerics/memoize.js";
import type { Behavior, Choices, Draws, Resolution, Welfare } from "../behavior.js";
import { certainWelfare, gainsInJobs, welfareByHousehold } from "../household-welfare.js";
import { appendHours, collectChoices } from "./behavior.js";
import { calibratedHours, drawFromPosterior, normalized, posteriorOf, snapToObserved } from "./calibration.js";
import { hausmanDraws } from "./draws.js";
import type { HausmanHouseholds } from "./households.js";
import { desiredHoursNodes, INTEGRATION_RULES } from "./integration.js";
import { isSameLine } from "./lines.js";
import { breaksOf, cellGrid, type HoursDistribution } from "./observed-hours.js";
import { deadweightLoss, expectedWelfare } from "./welfare.js";

/**
 * Where a worker's wage is predicted, choices and welfare use the prediction, as the likelihood does. Earnings and tax
 * use the survey's own wage, so that the baseline is the survey.
 */
export function calibratedHausmanBehavior(
  households: HausmanHouseholds,
  resolution: Resolution,
  method: number,
): Behavior {
  if (method !== 1) {
    throw new InputError(
      `Calibration keeps each household's own error in hours, so it cannot be combined with method ${method}. Leave out the method.`,
    );
  }
  const { boundSpec, survey, setsOf, on, sigma, taste } = households;
  const { sample } = survey;
  const rule = INTEGRATION_RULES[resolution];
  const [{ hours, wages, reportedWages }] = choosers(survey);
  const paid = reportedWages?.map((reported, i) => (hours[i] > 0 && reported > 0 ? reported : wages[i]));
  const surveyLines = setsOf(survey).lines;
  const posteriors = Array.from(hours, (own, i) => posteriorOf(on(surveyLines)(i), own, sigma, rule));
  const asObserved = (i: number): HoursDistribution => ({ hours: [hours[i]], probabilities: [1] });

  function atPaidWages<Some extends Jobs>(jobs: Some): Some {
    if (!paid) return jobs;
    const own = new Float64Array(jobs.hours[0].length);
    for (let i = 0; i < jobs.households; i++) own.fill(paid[jobs.from + i], jobs.starts[i], jobs.starts[i + 1]);
    return { ...jobs, wages: [own] };
  }
  const gainsAsObserved = (baseline: Budget, reform: Budget): (() => Float64Array) =>
    lazy(() => gainsInJobs(baseline, reform, atPaidWages(observedJobs(survey))));

  function welfare(baseline: Budget, reform: Budget, threshold: number): Welfare {
    const [before, after] = [on(setsOf(baseline).lines), on(setsOf(reform).lines)];
    const gains = gainsAsObserved(baseline, reform);
    return welfareByHousehold(sample.households, (i) => {
      const posterior = posteriors[i];
      if (!posterior) return certainWelfare(gains()[i], threshold);
      return expectedWelfare(before(i), after(i), posterior, rule, threshold);
    });
  }

  return {
    unexplained: Float64Array.from(posteriors, (posterior) => Number(!posterior)),
    *choices(budget: Budget): Generator<Choices> {
      const { lines, schedules } = setsOf(budget);
      const problemOf = on(lines);
      function hoursOf(i: number): HoursDistribution {
        const posterior = posteriors[i];
        if (!posterior || isSameLine(lines, surveyLines, i)) return asObserved(i);
        const breaks = breaksOf(schedules, i);
        // At another wage, a rule on earnings has its kinks at other hours, and a rule on hours at the same.
        if (paid && paid[i] !== wages[i]) breaks.push(...breaks.map((own) => (own * wages[i]) / paid[i]));
        const grid = cellGrid(breaks, rule.cellWidth * boundSpec.maxHours, sample.rows[i]);
        return calibratedHours(posterior, problemOf(i), rule, grid);
      }
      for (const run of collectChoices(sample.households, (i, own) => appendHours(own, hoursOf(i)))) {
        yield atPaidWages(run);
      }
    },
    desiredChoices(budget: Budget): Iterable<Choices> {
      const problemOf = on(setsOf(budget).lines);
      return collectChoices(sample.households, (i, run) => {
        const posterior = posteriors[i];
        appendHours(
          run,
          posterior ? normalized(desiredHoursNodes(problemOf(i), posterior, rule, Infinity)) : asObserved(i),
        );
      });
    },
    compensatedChoices(): never {
      throw new Error("A calibrated behavior has no compensated choices.");
    },
    welfare,
    equivalentVariation: (baseline, reform) => welfare(baseline, reform, Infinity).variation,
    *draws(count: number, seed: number): Generator<Draws> {
      const runs = hausmanDraws(households, count, seed, (i, random) => {
        const posterior = posteriors[i];
        return posterior ? drawFromPosterior(posterior, random) : [taste.mean, 0];
      });
      for (const run of runs) {
        const householdOf = (j: number): number => run.from + Math.floor(j / count);
        yield {
          choose(budget: Budget): Jobs {
            const jobs = run.choose(budget);
            const chosen = jobs.hours[0].map((own, j) => {
              const posterior = posteriors[householdOf(j)];
              return posterior ? snapToObserved(posterior, own) : hours[householdOf(j)];
            });
            return atPaidWages({ ...jobs, hours: [chosen] });
          },
          equivalentVariation(baseline: Budget, reform: Budget): Float64Array {
            const gains = gainsAsObserved(baseline, reform);
            return run
              .equivalentVariation(baseline, reform)
              .map((variation, j) => (posteriors[householdOf(j)] ? variation : gains()[householdOf(j)]));
          },
        };
      }
    },
    measures(budget: Budget): Record<string, Float64Array> {
      const untaxed = households.untaxed(budget);
      const [own, withoutTax] = [on(setsOf(budget).lines), on(untaxed.lines)];
      const losses = Float64Array.from(posteriors, (posterior, i) =>
        posterior ? deadweightLoss(own(i), withoutTax(i), untaxed, posterior, rule) : 0,
      );
      return { deadweight_loss: losses };
    },
  };
}
