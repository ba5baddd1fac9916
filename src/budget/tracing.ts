// Runs tax rules on piecewise-linear functions of one worker's earnings, in place of numbers.
import { add, max, negate, not } from "../formula/algebra.js";
import { apply, fold, inOrder, merged, type Node, withArgs } from "../formula/graph.js";
import type { Operation } from "../formula/operations.js";
import { vectorFunction } from "../kernel/evaluate.js";
import type { Frame } from "../kernel/frame.js";
import type { WorkerInputs } from "../tax/tax-inputs.js";
import { newPiecewise, type Piecewise, piecewiseOperation, setLine } from "./piecewise.js";
import { floorOfPiecewise } from "./piecewise-floor.js";

/** The formula without `if` and `abs`, so that no operation has more than two operands or a kink of its own. */
function simplified(formula: Node): Node {
  return fold<Node>([formula], (node, args) => {
    const [first, whenTrue, whenFalse] = args;
    if (node.op === "spread") return first;
    if (node.op === "abs") return max(first, negate(first));
    if (node.op !== "select") return withArgs(node, args);
    return add(apply("scale", not(not(first)), whenTrue), apply("scale", not(first), whenFalse));
  })[0];
}

export interface TracedTax {
  readonly schedule: Piecewise;
  /** The width, in earnings, of the widest steps that were too many to keep. It is 0 if the schedule is exact. */
  readonly smoothedWidth: number;
}

/**
 * Prepares a formula once. Given a frame with one job a household, the result gives the formula for the frame's i-th
 * household as a function of the worker's earnings, at a wage. Rounding is traced for earnings from 0 to
 * `maxEarnings`. Each call overwrites the function of the call before.
 */
export function compileTaxTracer(
  formula: Node,
  worker: WorkerInputs,
): (frame: Frame) => (i: number, wage: number, maxEarnings: number) => TracedTax {
  const [root] = merged([simplified(formula)]);
  const varying = new Set<Node>([worker.earnings, worker.hours]);
  for (const node of inOrder([root])) if (node.args.some((arg) => varying.has(arg))) varying.add(node);

  const functions = new Map<Node, Piecewise>();
  const functionOf = (node: Node): Piecewise =>
    functions.get(node) ?? (functions.set(node, newPiecewise()).get(node) as Piecewise);
  const nodes = inOrder([root], (node) => !varying.has(node));
  for (const node of nodes) if (node.op === "constant") setLine(functionOf(node), node.value, 0);
  setLine(functionOf(worker.earnings), 0, 1);
  const constants = nodes.filter((node) => !varying.has(node) && node.op !== "constant");
  const computeConstants = constants.length > 0 ? vectorFunction(constants) : (): Float64Array[] => [];
  const constantFunctions = constants.map(functionOf);
  const steps = nodes
    .filter((node) => varying.has(node) && node.op !== "input")
    .map((node) => ({
      run: node.op === "floor" ? undefined : piecewiseOperation(node.op as Operation),
      first: functionOf(node.args[0]),
      second: functionOf(node.args[1] ?? node.args[0]),
      out: functionOf(node),
    }));
  const [hours, result] = [functionOf(worker.hours), functionOf(root)];

  return (frame) => {
    const values = computeConstants(frame);
    return (i, wage, maxEarnings) => {
      for (let k = 0; k < values.length; k++) setLine(constantFunctions[k], values[k][i], 0);
      setLine(hours, 0, 1 / wage);
      let smoothedWidth = 0;
      for (const { run, first, second, out } of steps) {
        if (run) run(first, second, out);
        else smoothedWidth = Math.max(smoothedWidth, floorOfPiecewise(first, maxEarnings, out));
      }
      return { schedule: result, smoothedWidth };
    };
  };
}
