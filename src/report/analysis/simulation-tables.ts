// Apart from the tables themselves, so that --help can list them without loading any.
export const SIMULATION_TABLES = [
  "summary",
  "totals",
  "groups",
  "means",
  "decomposition",
  "transitions",
  "inequality",
  "welfare",
  "mobility",
  "fit",
] as const;
export type SimulationTable = (typeof SIMULATION_TABLES)[number];
