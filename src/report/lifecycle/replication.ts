import type { ReplicatedTable, ReplicatedValue, ReplicationResult } from "../../lifecycle/replication.js";
import { decimals, signed } from "../formats/figures.js";
import type { Cell, Grid } from "../formats/grid.js";

function runByRun({ values }: ReplicatedTable): ReplicatedValue[][] {
  return [...new Set(values.map(({ run }) => run))].map((run) => values.filter((value) => value.run === run));
}

function comparedRow({ run, label, printed, computed, tolerance, matches }: ReplicatedValue): Cell[] {
  const difference = printed === null || computed === null ? null : computed - printed;
  return [
    run,
    label,
    decimals(printed, 3),
    decimals(computed, 3),
    signed(decimals(difference, 3)),
    decimals(tolerance, 3),
    matches === null ? "" : matches ? "yes" : "NO",
  ];
}

/** A row for each value beside the paper's; or, if the paper has none of them, a column for each run. */
function tableGrid(table: ReplicatedTable): Grid {
  const runs = runByRun(table);
  const frame = { title: table.title, notes: table.note === undefined ? [] : [table.note] };
  if (table.values.some(({ printed }) => printed !== null)) {
    const header = ["Run", "", "Printed", "Computed", "Difference", "Tolerance", "Match"];
    return { ...frame, header, sections: runs.map((values) => values.map(comparedRow)) };
  }
  const rows = runs[0].map(({ label }, i) => [label, ...runs.map((values) => decimals(values[i]?.computed, 3))]);
  return { ...frame, header: ["", ...runs.map(([{ run }]) => run)], sections: [rows] };
}

function tallyGrid({ tables, compared, matched }: ReplicationResult): Grid {
  const row = (title: string, all: number, met: number): Cell[] => [title, decimals(all, 0), decimals(met, 0)];
  const rows = tables.flatMap(({ title, values }) => {
    const judged = values.filter(({ matches }) => matches !== null);
    return judged.length === 0 ? [] : [row(title, judged.length, judged.filter(({ matches }) => matches).length)];
  });
  return { title: "Summary", header: ["", "Compared", "Matched"], sections: [rows, [row("All", compared, matched)]] };
}

export function replicationGrids(result: ReplicationResult): Grid[] {
  return [...result.tables.map(tableGrid), ...(result.compared > 0 ? [tallyGrid(result)] : [])];
}
