import { TRAVEL } from "./studies.js";

/** A quick model with text columns, for tests of where and how replicates run. */
export const TRAVEL_LOGIT = {
  model: "logit",
  data: { file: TRAVEL },
  group: "individual",
  chosen: "choice",
  utility: 'air * (mode == "air") + cost * gcost + waiting * wait',
  parameters: { air: 0, cost: 0, waiting: 0 },
};
