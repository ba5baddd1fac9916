import { inOrder, type Level, type Node, SCALAR } from "../formula/graph.js";
import { Opcode } from "./contract.js";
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

const MOST_DOTS = 4;

/**
 * The steps of one stage that are not yet `done`, in order, as instructions. Each is one step, but a `dot` takes along
 * later ones that have the same first operand and whose other operand is ready.
 */
function instructionsOf(roots: readonly Step[], done: Set<Step>): Step[][] {
  const order = inOrder(roots, (step) => done.has(step));
  const dots = order.filter((step) => step.opcode === Opcode.dot);
  const isReady = (step: Step): boolean => step.opcode === undefined || done.has(step);
  const instructions: Step[][] = [];
  for (const step of order) {
    if (done.has(step)) continue;
    const joins = (other: Step): boolean =>
      other !== step && other.args[0] === step.args[0] && !done.has(other) && isReady(other.args[1]);
    const steps = step.opcode === Opcode.dot ? [step, ...dots.filter(joins).slice(0, MOST_DOTS - 1)] : [step];
    for (const own of steps) done.add(own);
    instructions.push(steps);
  }
  return instructions;
}

/**
 * Compiles formulas in stages. Between two stages the caller may read results and write supplied values;
 * a later stage reuses what an earlier one computed. Slots are reused once their value is dead, to stay in cache.
 */
export function compile(stages: readonly (readonly Node[])[], supplied: readonly Node[]): Program {
  const slotOfNode = new Map(supplied.map((node, slot) => [node, slot]));
  const roots = stepsOf(stages.flat(), (node) => slotOfNode.has(node));
  const pending = [...roots];
  const stageRoots = stages.map((stage) => pending.splice(0, stage.length));
  const done = new Set<Step>();
  const staged = stageRoots.map((own) => instructionsOf(own, done));
  const lastUse = new Map<Step, Step[] | undefined>();
  for (const steps of staged.flat()) for (const step of steps) for (const arg of step.args) lastUse.set(arg, steps);
  for (const root of roots) lastUse.set(root, undefined);

  const levels = supplied.map((node) => node.level);
  const constants: [number, number][] = [];
  const code: number[] = [];
  const idle: number[][] = [[], [], []];
  const slots = new Map<Step, number>();
  function slotOf(step: Step): number {
    const slot = slots.get(step) ?? newSlot(step);
    slots.set(step, slot);
    return slot;
  }
  function newSlot({ supplied: node, opcode, level, value }: Step): number {
    if (node) {
      const slot = slotOfNode.get(node);
      if (slot === undefined) throw new Error(`No value is supplied for ${JSON.stringify(node)}.`);
      return slot;
    }
    if (opcode !== undefined) return idle[level].pop() ?? levels.push(level) - 1;
    constants.push([levels.length, value as number]);
    return levels.push(SCALAR) - 1;
  }

  const bounds = [0];
  for (const instructions of staged) {
    for (const steps of instructions) {
      const [first, ...others] = steps;
      const slot = slotOf(first);
      if (first.opcode === undefined) continue;
      const operands = [...first.args, ...others.flatMap((step) => [step.args[1], step])].map(slotOf);
      code.push(first.opcode, first.level, slot, operands.length, ...operands);
      for (const arg of new Set(steps.flatMap(({ args }) => args))) {
        if (arg.opcode !== undefined && lastUse.get(arg) === steps) idle[arg.level].push(slotOf(arg));
      }
    }
    bounds.push(code.length);
  }
  const results = stageRoots.map((own) => own.map(slotOf));
  return { code: Int32Array.from(code), stages: bounds, levels, constants, results };
}
