import { join } from "node:path";
import { inProject, laborlab } from "./measure.mjs";
import { race } from "./rows.mjs";

const SPEC = inProject("estimations/psid-1975/wives-job-choice.yaml");
const REPLICATES = 200;

export function* rows({ folder }) {
  const [one, two] = [1, 2].map((threads) => {
    const out = join(folder, `bootstrap-${threads}.json`);
    return laborlab("estimate", SPEC, "--bootstrap", REPLICATES, "--threads", threads, "--out", out, "--json");
  });
  const [alone, shared] = [one, two].map(({ stdout }) => JSON.stringify(JSON.parse(stdout).parameters));
  if (alone !== shared) throw new Error(`One thread gives ${alone}, and two ${shared}.`);
  yield race(
    `PSID: \`wives-job-choice.yaml\` with ${REPLICATES} bootstrap replicates, two threads`,
    two,
    "One thread",
    one,
    1.8,
  );
}
