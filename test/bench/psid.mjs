import { readdirSync } from "node:fs";
import { join } from "node:path";
import { inProject, laborlab } from "./measure.mjs";
import { guided } from "./rows.mjs";

const STUDIES = inProject("estimations/psid-1975");

export function* rows({ folder }) {
  for (const spec of readdirSync(STUDIES).filter((name) => name.endsWith(".yaml"))) {
    const run = laborlab("estimate", join(STUDIES, spec), "--out", join(folder, `${spec}.json`));
    yield guided(`PSID: \`estimate ${spec}\``, run, 3);
  }
  const report = laborlab("report", join(folder, "couples.yaml.json"), "--reform", join(STUDIES, "taxes/flat.yaml"));
  yield guided("PSID: `report` on the couples and a flat tax", report, 10);
}
