// Counts and sums over the members of tax units. Each becomes a column with one value a unit, computed once.
import { randomUUID } from "node:crypto";
import type { Column } from "../../formats/table.js";
import { add, divide, multiply, not, select, subtract } from "../../formula/algebra.js";
import type { Value } from "../../formula/bind.js";
import { apply, constant, HOUSEHOLD, inOrder, inputsOf, type Node, substitute } from "../../formula/graph.js";
import { type Groups, indicatorOf, type Member, type MemberGroup } from "../../formula/groups.js";
import { reusingVectorFunction } from "../../kernel/evaluate.js";
import {
  type AbsentCategoryTest,
  type ColumnInput,
  columnInput,
  columnSourceOf,
  isColumn,
  scopeOfColumns,
} from "../columns.js";
import { columnValues, runsOf } from "../sample.js";

/** The persons of a survey whose rows are tax units. It is plain data, so threads can share it. */
export interface Members {
  /** How messages call the person file. */
  readonly name: string;
  /** Every column and variable of a person, read or not. */
  readonly names: readonly string[];
  /** Those that some formula uses as `each.X`, with a value for each row of the person file. */
  readonly columns: readonly Column[];
  readonly units: number;
  /** By row of the person file: the person's unit, or -1 for one who is left out. */
  readonly unitOf: Int32Array;
  /** By unit: the head's row in the person file. */
  readonly heads: Int32Array;
  /** Rows of the person file, in ascending order. */
  readonly everyone: Int32Array;
  readonly dependents: Int32Array;
  /**
   * The counts and sums found so far, by the structure of their formulas, with the most recently used last. They lie in
   * shared memory, so a thread that is sent the members does not compute them again.
   */
  readonly sums: Map<string, readonly Float64Array[]>;
}

/** A sweep over an age limit makes a column for each value. Only the most recently used are kept. */
const MOST_CACHED_COLUMNS = 64;

/** A sum is one node, in all the scopes of its survey. */
const inputsOfSums = new WeakMap<Float64Array, ColumnInput>();

/** Equal for formulas that are built alike from the same data, however often and on whichever thread they are bound. */
function structureOf(formula: Node, personal: ReadonlySet<Node>): string {
  const order = inOrder([formula]);
  const positions = new Map(order.map((node, position) => [node, position]));
  const describe = (node: Node): string => {
    if (node.op === "constant") return String(node.value);
    if (!isColumn(node)) return `${node.op}(${node.args.map((arg) => positions.get(arg))})`;
    return `${personal.has(node) ? "person" : "unit"}(${node.key ?? randomUUID()})`;
  };
  return order.map(describe).join(" ");
}

/** The units of persons who are in ascending order. */
function unitsOf(persons: Int32Array, unitOf: Int32Array): Int32Array {
  const [first, last] = [persons[0], persons[persons.length - 1]];
  if (last - first === persons.length - 1) return unitOf.subarray(first, last + 1);
  const units = new Int32Array(persons.length);
  for (let i = 0; i < persons.length; i++) units[i] = unitOf[persons[i]];
  return units;
}

function groupOf(
  members: Members,
  title: string,
  rows: Int32Array,
  member: Member,
  personal: ReadonlySet<Node>,
): MemberGroup {
  const { unitOf, units, sums: cache } = members;
  const emptyColumn = (): Float64Array => new Float64Array(new SharedArrayBuffer(8 * units));

  /** Calls `visit` with each person's unit and value of a formula of data, one run of persons at a time. */
  function forEachRun(formula: Node, visit: (ofUnits: Int32Array, values: Float64Array) => void): void {
    const inputs = inputsOf(formula);
    const [own, shared] = [inputs.filter((node) => personal.has(node)), inputs.filter((node) => !personal.has(node))];
    const compute = reusingVectorFunction([formula]);
    const scratch = new Map<Node, Float64Array>();
    for (const [from, to] of runsOf(rows.length)) {
      const persons = rows.subarray(from, to);
      const ofUnits = unitsOf(persons, unitOf);
      const values = new Map([...columnValues(own, persons, scratch), ...columnValues(shared, ofUnits, scratch)]);
      visit(ofUnits, compute({ households: persons.length, values })[0]);
    }
  }

  function cached(kind: string, formula: Node, compute: () => Float64Array[]): ColumnInput[] {
    const key = `${kind} of ${title}: ${structureOf(formula, personal)}`;
    const used = inputsOf(formula).map((node) => node.name);
    const name = used.length === 0 ? `count(${title})` : `${used.join(" or ")} of ${title}`;
    const columns = cache.get(key) ?? compute();
    cache.delete(key);
    cache.set(key, columns);
    if (cache.size > MOST_CACHED_COLUMNS) cache.delete(cache.keys().next().value as string);
    return columns.map((values, k) => {
      const node = inputsOfSums.get(values) ?? {
        ...columnInput(name, HOUSEHOLD, values),
        isComputed: true,
        key: `[${k} ${key}]`,
      };
      inputsOfSums.set(values, node);
      return node;
    });
  }

  function sumOfData(formula: Node): ColumnInput {
    return cached("sum", formula, () => {
      const totals = emptyColumn();
      forEachRun(formula, (ofUnits, values) => {
        for (let i = 0; i < values.length; i++) totals[ofUnits[i]] += values[i];
      });
      return [totals];
    })[0];
  }
  const size = (): Node => sumOfData(constant(1));

  /** The k-th column has the value of each unit's k-th person, and 0 if it has fewer. */
  function byPosition(formula: Node): ColumnInput[] {
    return cached("positions", formula, () => {
      const columns: Float64Array[] = [];
      const seen = new Int32Array(units);
      forEachRun(formula, (ofUnits, values) => {
        for (let i = 0; i < values.length; i++) {
          const position = seen[ofUnits[i]]++;
          columns[position] ??= emptyColumn();
          columns[position][ofUnits[i]] = values[i];
        }
      });
      return columns;
    });
  }

  function sumOf(term: Node): Node {
    const varies = new Set<Node>();
    const isData = new Set<Node>();
    for (const node of inOrder([term])) {
      if (personal.has(node) || node.args.some((arg) => varies.has(arg))) varies.add(node);
      if (node.op === "input" ? isColumn(node) : node.args.every((arg) => isData.has(arg))) isData.add(node);
    }

    /**
     * A term such as max(0, each.pension - 0.2 * earnings) mixes a member's data with the job, and cannot be summed
     * ahead. Only then is it written out for every position up to the size of the largest unit.
     */
    function writtenOut(node: Node): Node {
      const parts = inOrder([node], (part) => isData.has(part)).filter((part) => isData.has(part) && varies.has(part));
      const columns = parts.map(byPosition);
      return add(
        ...columns[0].map((_, k) => {
          const [own] = substitute([node], new Map(parts.map((part, p) => [part, columns[p][k]])));
          return select(apply("less", k, size()), own, 0);
        }),
      );
    }

    /** Whatever is the same for all members moves outside the sum, so that a new tax parameter needs no new column. */
    function separated(node: Node, sum: (part: Node) => Node): Node {
      if (!varies.has(node)) return multiply(node, size());
      const [a, b, c] = node.args;
      const hasCommonPart = node.args.some((arg) => !varies.has(arg));
      if ((node.op === "add" || node.op === "subtract") && (hasCommonPart || !isData.has(node)))
        return apply(node.op, sum(a), sum(b));
      if ((node.op === "multiply" || node.op === "scale") && hasCommonPart)
        return varies.has(a) ? multiply(b, sum(a)) : multiply(a, sum(b));
      if (node.op === "divide" && !varies.has(b)) return select(not(size()), 0, divide(sum(a), b));
      if (node.op === "select" && !varies.has(a)) return select(not(size()), 0, select(a, sum(b), sum(c)));
      if (node.op === "select" && isData.has(a) && !varies.has(b) && !varies.has(c)) {
        const passing = sumOfData(indicatorOf(a));
        return add(multiply(b, passing), multiply(c, subtract(size(), passing)));
      }
      return isData.has(node) ? sumOfData(node) : writtenOut(node);
    }

    const sums = new Map<Node, Node>();
    const sum = (node: Node): Node => sums.get(node) ?? (sums.set(node, separated(node, sum)).get(node) as Node);
    return sum(term);
  }

  return { sum: (termOf) => sumOf(termOf(member)) };
}

export function memberGroups(members: Members, mayLack?: AbsentCategoryTest): Groups {
  const columns = scopeOfColumns(columnSourceOf(members), HOUSEHOLD, mayLack);
  const personal = new Set<Node>();
  const member: Member = {
    names: columns.names,
    find(name, usedAt): Value | undefined {
      const value = columns.find(name, usedAt);
      if (value && "node" in value) personal.add(value.node);
      return value;
    },
  };
  return {
    members: groupOf(members, "members", members.everyone, member, personal),
    dependents: groupOf(members, "dependents", members.dependents, member, personal),
  };
}
