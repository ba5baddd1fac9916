import type { LifecycleResult } from "../../lifecycle/lifecycle.js";
import type { Chart } from "../formats/chart.js";
import type { Grid } from "../formats/grid.js";
import { overlappingGenerationsCharts, overlappingGenerationsGrids } from "./overlapping-generations.js";
import { replicationGrids } from "./replication.js";
import { rogersonWalleniusCharts, rogersonWalleniusGrids } from "./rogerson-wallenius.js";

export function lifecycleGrids(result: LifecycleResult): Grid[] {
  if (result.model === "replication") return replicationGrids(result);
  return result.model === "rogerson-wallenius" ? rogersonWalleniusGrids(result) : overlappingGenerationsGrids(result);
}

export function lifecycleCharts(result: LifecycleResult): Chart[] {
  if (result.model === "rogerson-wallenius") return rogersonWalleniusCharts(result);
  if (result.model === "overlapping-generations") return overlappingGenerationsCharts(result);
  return Object.entries(result.runs).flatMap(([run, solved]) =>
    lifecycleCharts(solved).map(({ name, title, spec }) => ({
      name: `${run}-${name}`,
      title: `${title} (${run})`,
      spec,
    })),
  );
}
