import { inOrder, type Level, type Node, SCALAR } from "../formula/graph.js";
import { type Step, stepsOf } from "./steps.js";

/** Instructions for the kernel. It is plain data, so that it can be sent to another thread. */
export interface Program {
  readonly code: Int32Array;
  /** Stage s is the words from stages[s] up to stages[s + 1]. */
  readonly stages: readonly number[];
  /** The level of each slot. The first slots hold the supplied nodes. */
  readonly levels: readonly Level[];
  readonly constants: readonly (readonly [slot: number, value: number])[];
  /** For each stage, the slots of its results. */
  readonly results: readonly (readonly number[])[];
}

/**
 * Compiles formulas in stages. Between two stages the caller may read results and write supplied values;
 * a later stage reuses what an earlier one computed. Slots are reused once their value is dead, to stay in cache.
 */
export function compile(stages: readonly (readonly Node[])[], supplied: readonly Node[]): Program {
  const slotOfNode = new Map(supplied.map((node, slot) => [node, slot]));
  const roots = stepsOf(stages.flat(), (node) => slotOfNode.has(node));
  const order = inOrder(roots);
  const lastUse = new Map<Step, Step | undefined>();
  for (const step of order) for (const arg of step.args) lastUse.set(arg, step);
  for (const root of roots) lastUse.set(root, undefined);

  const levels = supplied.map((node) => node.level);
  const constants: [number, number][] = [];
  const code: number[] = [];
  const freeSlots: number[][] = [[], [], []];
  const slots = new Map<Step, number>();
  const codeAfter = new Map<Step, number>();
  for (const step of order) {
    if (step.supplied) {
      const slot = slotOfNode.get(step.supplied);
      if (slot === undefined) throw new Error(`No value is supplied for ${JSON.stringify(step.supplied)}.`);
      slots.set(step, slot);
    } else if (step.opcode === undefined) {
      slots.set(step, levels.length);
      constants.push([levels.push(SCALAR) - 1, step.value as number]);
    } else {
      const slot = freeSlots[step.level].pop() ?? levels.push(step.level) - 1;
      slots.set(step, slot);
      code.push(step.opcode, step.level, slot, step.args.length, ...step.args.map((arg) => slots.get(arg) as number));
      for (const arg of new Set(step.args)) {
        if (arg.opcode !== undefined && lastUse.get(arg) === step) freeSlots[arg.level].push(slots.get(arg) as number);
      }
    }
    codeAfter.set(step, code.length);
  }

  const bounds = [0];
  const pending = [...roots];
  const results = stages.map((stage) => {
    const own = pending.splice(0, stage.length);
    bounds.push(own.reduce((end, step) => Math.max(end, codeAfter.get(step) as number), bounds[bounds.length - 1]));
    return own.map((step) => slots.get(step) as number);
  });
  return { code: Int32Array.from(code), stages: bounds, levels, constants, results };
}
