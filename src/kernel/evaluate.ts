import { ALTERNATIVE, inputsOf, merged, type Node, SCALAR } from "../formula/graph.js";
import { Address } from "./contract.js";
import { BLOCK_ROWS, blocksOf, type Frame, firstRow, frameColumn, largestBlock, writeStarts } from "./frame.js";
import { compile } from "./program.js";
import { growMemory, instantiateKernel, type Kernel, type Memory, newKernelMemory } from "./wasm.js";
import { alignUp, openWorkspace, workspaceBytes } from "./workspace.js";

/** Gives each formula's values: one a row if it varies by alternative, else one a household. They go `into` arrays of those lengths, if given. */
export type VectorFunction = (frame: Frame, into?: Float64Array[]) => Float64Array[];

const STARTS = Address.free;
const WORKSPACE = STARTS + alignUp(4 * (BLOCK_ROWS + 1));

/** Evaluations never overlap within a thread, so they all share one memory. */
let scratch: { memory: Memory; kernel: Kernel } | undefined;

function scratchKernel(): { memory: Memory; kernel: Kernel } {
  if (scratch) return scratch;
  const memory = newKernelMemory();
  scratch = { memory, kernel: instantiateKernel(memory) };
  return scratch;
}

/** Compiles formulas once, to be evaluated on any number of frames. */
export function vectorFunction(formulas: readonly Node[]): VectorFunction {
  const roots = merged(formulas);
  const inputs = inputsOf(...roots);
  const program = compile([roots], inputs);

  return (frame: Frame, into?: Float64Array[]): Float64Array[] => {
    const { memory, kernel } = scratchKernel();
    const size = { households: BLOCK_ROWS, rows: largestBlock(frame) };
    growMemory(memory, WORKSPACE + workspaceBytes(program, size));
    const space = openWorkspace(kernel, memory, WORKSPACE, program, size);
    const indexOf = (node: Node, household: number): number =>
      node.level === ALTERNATIVE ? firstRow(frame, household) : household;

    const columns = inputs.map((node, slot) => {
      const values = frame.values.get(node);
      if (node.level === SCALAR && typeof values === "number") return space.setScalar(slot, values);
      return frameColumn(frame, node);
    });
    const results = into ?? formulas.map((node) => new Float64Array(indexOf(node, frame.households)));
    for (const [from, to] of blocksOf(frame)) {
      writeStarts(frame, from, to, space.words, STARTS);
      columns.forEach((values, slot) => {
        const part = values?.subarray(indexOf(inputs[slot], from), indexOf(inputs[slot], to));
        if (part) space.doubles.set(part, space.addressOf(slot) >> 3);
      });
      space.run(0, to - from, STARTS);
      results.forEach((values, i) => {
        const [first, end] = [indexOf(formulas[i], from), indexOf(formulas[i], to)];
        const at = space.addressOf(program.results[0][i]) >> 3;
        values.set(space.doubles.subarray(at, at + end - first), first);
      });
    }
    return results;
  };
}

/** A vector function whose results are overwritten by its next call. */
export function reusingVectorFunction(formulas: readonly Node[]): (frame: Frame) => Float64Array[] {
  const compute = vectorFunction(formulas);
  const held = formulas.map(() => new Float64Array(0));
  return (frame: Frame): Float64Array[] => {
    const into = formulas.map(({ level }, k) => {
      const length = level === ALTERNATIVE ? firstRow(frame, frame.households) : frame.households;
      if (held[k].length < length) held[k] = new Float64Array(length);
      return held[k].subarray(0, length);
    });
    return compute(frame, into);
  };
}

export function evaluate(formulas: readonly Node[], frame: Frame): Float64Array[] {
  return vectorFunction(formulas)(frame);
}
