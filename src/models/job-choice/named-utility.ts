// Box-Cox, quadratic and translog utility, in consumption and leisure as multiples of their typical values.
// That scaling makes the start values suitable in any units, and keeps a Box-Cox weight from trading off against its power.

import { fixedParameter, freeParameter, type Parameter } from "../../estimation/parameters.js";
import { add, boxcox, divide, log, multiply, power, subtract } from "../../formula/algebra.js";
import type { Scope } from "../../formula/bind.js";
import { type Input, type Node, parameter } from "../../formula/graph.js";
import { suggest } from "../../input/phrases.js";
import { faultAt, type Placed } from "../../input/place.js";
import type { WorkerInputs } from "../../tax/tax-inputs.js";
import { bindPlaced, bindTerms } from "../names.js";
import type { NamedUtilitySpec } from "./spec.js";

export interface TypicalValues {
  /** Mean observed consumption. */
  readonly consumption: number;
  /** Mean observed hours of each worker who chooses. */
  readonly hours: readonly number[];
  readonly mostOffered: number;
}

interface NamedUtility {
  readonly formula: Placed<Node>;
  readonly nodes: readonly Input[];
  readonly coefficients: readonly Input[];
  defaults(typical: TypicalValues): Parameter[];
}

/** All the hours of a day, week, month or year: the shortest of these periods that is longer than every offer. */
function timeEndowment({ mostOffered }: TypicalValues): number {
  return [24, 168, 730, 8760].find((hours) => hours > mostOffered) ?? 2 * mostOffered;
}

const rounded = (value: number): number => Number(Math.abs(value).toPrecision(2)) || 1;

export function namedUtility(
  { value: spec, place }: Placed<NamedUtilitySpec>,
  scope: Scope,
  consumption: Input,
  workers: readonly WorkerInputs[],
): NamedUtility {
  const free: [Input, (typical: TypicalValues) => Parameter][] = [];
  const scales: typeof free = [];
  const coefficient = (name: string, start = 0): Input => {
    const node = parameter(name);
    free.push([node, () => freeParameter(name, start)]);
    return node;
  };
  const scale = (name: string, value: (typical: TypicalValues) => number): Input => {
    const node = parameter(name);
    scales.push([node, (typical) => fixedParameter(name, value(typical))]);
    return node;
  };

  const subsistence = bindPlaced(spec.subsistence ?? 0, place.at("subsistence"), scope).value;
  const endowment = scale("time_endowment", timeEndowment);
  const goods = [
    {
      key: "consumption",
      name: "consumption",
      amount: divide(
        subtract(consumption, subsistence),
        scale("consumption_scale", (typical) => rounded(typical.consumption)),
      ),
    },
    ...workers.map(({ name, hours }, k) => ({
      key: name,
      name: `${name}_leisure`,
      amount: divide(
        subtract(endowment, hours),
        scale(`${name}_leisure_scale`, (typical) => rounded(timeEndowment(typical) - typical.hours[k])),
      ),
    })),
  ];
  const keys = goods.map((good) => good.key);
  const stray = Object.keys(spec.shifters ?? {}).find((key) => !keys.includes(key));
  if (stray !== undefined) {
    throw faultAt(
      place.at("shifters", stray),
      `Shifters belong to consumption or to a worker who chooses, not to "${stray}". ${suggest(stray, keys)}`,
    );
  }
  if (spec.interaction !== undefined && (spec.form !== "box-cox" || workers.length < 2)) {
    throw faultAt(
      place.at("interaction"),
      '"interaction" is for box-cox with two workers who choose; the other forms always have it. Remove it.',
    );
  }

  /** A good's coefficient, which its shifters move. */
  const taste = ({ key, name }: (typeof goods)[number], start: number): Node => {
    const shifters = bindTerms(spec.shifters?.[key], place.at("shifters", key), scope);
    return add(
      coefficient(name, start),
      ...shifters.map((term) => multiply(coefficient(`${name}:${term.name}`), term.value)),
    );
  };

  /** Σ taste · (xᵃ - 1)/a, and the interaction L₁^(a₁/2) L₂^(a₂/2) of Aaberge, Dagsvik and Strøm (5.1). */
  function boxCoxTerms(): Node[] {
    const parts = goods.map((good, i) => ({
      ...good,
      weight: taste(good, 1),
      exponent: coefficient(`${good.name}_power`, i === 0 ? 0.5 : -2),
    }));
    const halves = parts.slice(1).map(({ amount, exponent }) => power(amount, divide(exponent, 2)));
    const shared = spec.interaction ? [multiply(coefficient("shared_leisure"), ...halves)] : [];
    return [...parts.map(({ weight, amount, exponent }) => multiply(weight, boxcox(amount, exponent))), ...shared];
  }

  /** Σ taste · x + Σ b xᵢxⱼ, where x is a good's relative distance from its typical value, or the log of their ratio. */
  function quadraticTerms(): Node[] {
    const xs = goods.map(({ amount }) => (spec.form === "translog" ? log(amount) : subtract(amount, 1)));
    return [
      ...goods.map((good, i) => multiply(taste(good, 1), xs[i])),
      ...goods.flatMap((good, i) =>
        goods
          .slice(i)
          .map((other, d) =>
            multiply(
              coefficient(d === 0 ? `${good.name}^2` : `${good.name}*${other.name}`),
              multiply(xs[i], xs[i + d]),
            ),
          ),
      ),
    ];
  }

  const core = spec.form === "box-cox" ? boxCoxTerms() : quadraticTerms();
  const extra = bindTerms(spec.terms, place.at("terms"), scope).map((term) =>
    multiply(coefficient(term.name), term.value),
  );
  const all = [...free, ...scales];
  return {
    formula: { value: add(...core, ...extra), place },
    nodes: all.map(([node]) => node),
    coefficients: free.map(([node]) => node),
    defaults: (typical) => all.map(([, defaultFor]) => defaultFor(typical)),
  };
}
