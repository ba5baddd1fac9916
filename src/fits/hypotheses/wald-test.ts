import { waldStatistic } from "../../estimation/wald.js";
import { subtract } from "../../formula/algebra.js";
import { bindFormula, type Scope } from "../../formula/bind.js";
import { derivative } from "../../formula/derivative.js";
import { evaluateAt, inOrder, inputsOf, isConstant, type Node, parameter } from "../../formula/graph.js";
import { quoteName } from "../../formula/parse.js";
import { EMPTY_SCOPE, withValues } from "../../formula/scope.js";
import { suggest } from "../../input/phrases.js";
import { faultAt, namedPlace } from "../../input/place.js";
import type { FittedParameter } from "../fit.js";
import { type HypothesisTest, type NamedFit, requireTrusted } from "./hypothesis.js";

const isComparison = (node: Node): boolean => ["equal", "less", "lessOrEqual"].includes(node.op);

/** x, if the node is `not not x`, which is how `and` holds its operands. */
function withoutDoubleNegation(node: Node): Node | undefined {
  const negatedOperand = (own?: Node): Node | undefined =>
    own?.op === "equal" && isConstant(own.args[1], 0) ? own.args[0] : undefined;
  return negatedOperand(negatedOperand(node));
}

/** The g of each restriction g(θ) = 0 in `a == b and c == d`. A formula that is no equation is set to zero. */
function restrictionsOf(node: Node): Node[] {
  const joined = node.op === "scale" ? node.args.map(withoutDoubleNegation) : [undefined];
  if (joined.every((part) => part !== undefined)) return joined.flatMap(restrictionsOf);
  return [node.op === "equal" ? subtract(node.args[0], node.args[1]) : node];
}

function scopeOf({ name: fitName, fit }: NamedFit, nodes: readonly Node[]): Scope {
  const unknown = (name: string, known: readonly string[]): string =>
    fit.derived.some((derived) => derived.name === name)
      ? `"${name}" is derived, not estimated. Write it as a formula of the parameters.`
      : `${fitName} has no parameter "${name}". ${suggest(name, known.map(quoteName))}`;
  return withValues(
    { ...EMPTY_SCOPE, unknown },
    fit.parameters.map(({ name }, k) => [name, nodes[k]] as const),
  );
}

export function testRestrictions(named: NamedFit, hypothesis: string): HypothesisTest {
  requireTrusted(named);
  const { parameters, covariance } = named.fit;
  const place = namedPlace(`Wald test of "${hypothesis}"`);
  const nodes: Node[] = parameters.map(({ name }) => parameter(name));
  const restrictions = restrictionsOf(bindFormula(hypothesis, place, scopeOf(named, nodes)));
  if (inOrder(restrictions).some(isComparison)) {
    throw faultAt(place, 'Only equations can be tested. Write them as "a == 0 and b == 2 * c".');
  }
  const parameterOf = (node: Node): FittedParameter => parameters[nodes.indexOf(node)];
  const usedIn = (...roots: readonly Node[]): FittedParameter[] => inputsOf(...roots).map(parameterOf);
  const onBound = usedIn(...restrictions).find(({ status }) => status === "on_bound");
  if (onBound) {
    throw faultAt(
      place,
      `In ${named.name}, "${onBound.name}" is on its bound and has no standard error. Leave it out of the test.`,
    );
  }
  if (
    !covariance ||
    restrictions.some((restriction) => usedIn(restriction).every(({ status }) => status === "fixed"))
  ) {
    throw faultAt(place, `A restriction has no parameter that ${named.name} estimated. Name one that is not fixed.`);
  }

  const atEstimate = (root: Node): number => evaluateAt(root, (node) => parameterOf(node).estimate);
  const slopes = restrictions.map((restriction) =>
    nodes.map((node, k) => (covariance[k][k] > 0 ? derivative(restriction, node) : undefined)),
  );
  const [values, ...rows] = [restrictions, ...slopes].map((row) => row.map((node) => (node ? atEstimate(node) : 0)));
  if (![...values, ...rows.flat()].every(Number.isFinite)) {
    throw faultAt(place, "A restriction is undefined at the estimate, as the log of a negative number is. Rewrite it.");
  }
  const found = waldStatistic(values, rows, covariance);
  if (!found) {
    throw faultAt(place, "A restriction follows from the others, contradicts them, or restricts nothing. Remove it.");
  }

  const onBoundary = restrictions.flatMap((restriction) => {
    const [only, ...more] = usedIn(restriction).filter(({ status }) => status !== "fixed");
    const holdsAt = (bound: number | null): boolean =>
      bound !== null &&
      evaluateAt(restriction, (node) => (parameterOf(node) === only ? bound : atEstimate(node))) === 0;
    return more.length === 0 && [only.lower, only.upper].some(holdsAt) ? [only.name] : [];
  });
  const isNonlinear = slopes.flat().some((slope) => slope && usedIn(slope).some(({ status }) => status !== "fixed"));
  const warnings = [
    ...usedIn(...restrictions)
      .filter(({ status }) => status === "on_ridge")
      .map(({ name }) => `"${name}" lies on a ridge, so this test misleads. Use a likelihood-ratio test.`),
    ...onBoundary.map((name) => `The hypothesis puts "${name}" on its bound, so the true p-value is smaller.`),
    ...(isNonlinear ? ["The restriction is not linear, so the statistic depends on how it is written."] : []),
  ];
  return { test: "wald", hypothesis, ...found, warnings };
}
