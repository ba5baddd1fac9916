// A population study in segments, against the same study in NumPy. The surveys may not be shipped: EXTERNAL_FILES names
// their folder, and PYTHON an interpreter with numpy, pandas, scipy and pyarrow. The whole nation needs --full.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { baselineForReforms, summarizeReforms } from "../../dist/simulation/reform/summary.js";
import { openSimulator } from "../../dist/simulation/simulator.js";
import { apart, inProject, laborlab, timed, timedProcess } from "./measure.mjs";
import { multiple, row } from "./rows.mjs";

const EXTERNAL = resolve(process.env.EXTERNAL_FILES ?? inProject("../shared"));
const PYTHON = process.env.PYTHON ?? "python3";
const NATION = "acs-2024-us.parquet";
const [SPEC, REFORM, PEER] = [
  "cases/population/spec.yaml",
  "cases/taxes/eitc-plus-40.yaml",
  "baselines/population.py",
].map((path) => join(EXTERNAL, path));

/** Runs the peer on the surveys of a folder, and reports its use of the machine as usage.mjs does. */
const RUN_PEER = `
import json, os, re, resource, sys, pathlib
peer, data, study = sys.argv[1:]
source = pathlib.Path(peer).read_text()
sys.argv = [peer, study]
# It looks for data/ beside its own folder.
exec(compile(source, peer, "exec"), {"__name__": "__main__", "__file__": os.path.join(data, "baselines", "population.py")})
used = resource.getrusage(resource.RUSAGE_SELF)
status = pathlib.Path("/proc/self/status")
peak = 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1]) if status.exists() else used.ru_maxrss
os.write(3, json.dumps({"bytes": peak, "cpu": used.ru_utime + used.ru_stime}).encode())
`;

const WRITE_TENTH = `
import sys, pyarrow.parquet as pq
persons = pq.read_table(sys.argv[1])
households = persons["SERIALNO"].combine_chunks().dictionary_encode().indices.to_numpy()
pq.write_table(persons.filter(households % 10 == 0), sys.argv[2], compression="zstd")
`;

/** OpenBLAS is left to choose its own kernel and threads, which is when it is fastest. */
function python(code, ...args) {
  const settings = Object.entries(process.env).filter(([name]) => !/^(OPENBLAS_|(OMP|MKL)_NUM_THREADS$)/.test(name));
  return timedProcess(PYTHON, ["-c", code, ...args], { env: Object.fromEntries(settings) });
}

function peerOn(folder, study) {
  const { stdout, ...used } = python(RUN_PEER, PEER, folder, study);
  return { ...used, answers: JSON.parse(stdout) };
}

/** "parameters/age/estimate": a list is entered by position, or by an element's name. */
const lookUp = (json, path) =>
  path
    .split("/")
    .reduce(
      (at, key) => (Array.isArray(at) && !/^\d+$/.test(key) ? at.find(({ name }) => name === key) : at?.[key]),
      json,
    );

/** Each expected value is exact, or a pair of a number and its tolerance. */
function requireAnswers(json, expected) {
  const faults = Object.entries(expected).flatMap(([path, want]) => {
    const got = lookUp(json, path);
    const holds = Array.isArray(want) ? typeof got === "number" && Math.abs(got - want[0]) <= want[1] : got === want;
    return holds ? [] : `${path} is ${got}, and should be ${[want].flat().join(" ± ")}.`;
  });
  if (faults.length > 0) throw new Error(faults.join("\n"));
}

/** What a case expects of its first two steps, which are the two commands that are timed. */
function expectedIn(name) {
  const { steps } = JSON.parse(readFileSync(join(EXTERNAL, "cases", name, "case.json"), "utf8"));
  return steps.slice(0, 2).map((step) => step.expect);
}

/** No case covers the tenth, so its answers are held to the peer's, with the tolerances of the nation's case. */
function expectedFrom({ units, segments, eitc: { baseline, reform } }) {
  const likelihoods = Object.entries(segments).flatMap(([name, { log_likelihood: value }]) =>
    value === undefined ? [] : [[`segments/${name}/log_likelihood`, [value, 0.01]]],
  );
  const within = (value, share) => [value, share * Math.abs(value)];
  return [
    { converged: true, observations: units, ...Object.fromEntries(likelihoods) },
    {
      "totals/baseline/net_tax": within(baseline.net_tax, 1e-4),
      "totals/change/net_tax": within(reform.net_tax - baseline.net_tax, 0.005),
      "totals/change/hours": within(reform.hours - baseline.hours, 0.005),
      "reform/inequality/disposable_income/gini": [reform.gini, 1e-4],
    },
  ];
}

function bothCommands(data, fit, expected) {
  const estimate = laborlab("estimate", SPEC, "--data", data, "--out", fit, "--json");
  const simulate = laborlab("simulate", fit, "--reform", REFORM, "--json");
  for (const [n, { stdout }] of [estimate, simulate].entries()) requireAnswers(JSON.parse(stdout), expected[n]);
  const both = {
    seconds: estimate.seconds + simulate.seconds,
    cpu: estimate.cpu + simulate.cpu,
    bytes: Math.max(estimate.bytes, simulate.bytes),
  };
  return { estimate, simulate, both, units: JSON.parse(estimate.stdout).observations.toLocaleString("en-US") };
}

/** Times a reform, with its intervals, on a population that is loaded and whose baseline is simulated. */
export async function furtherReform(fit) {
  const simulator = await openSimulator(fit, [REFORM], {});
  try {
    const baseline = await baselineForReforms(simulator, {});
    const { result, ...times } = await timed(() => summarizeReforms(baseline, simulator.reforms, {}));
    return { ...times, totals: result.reforms[0].summary.totals };
  } finally {
    simulator.session.close();
  }
}

function* studyRows(label, { estimate, simulate, both, units }, peer, { goal, meets } = {}) {
  const [faster, memory] = [peer.seconds / both.seconds, both.bytes / peer.bytes];
  const ratio = `${multiple(faster)}, in ${memory.toFixed(2)} of its memory`;
  const work = `${label}, ${units} tax units: \`estimate\`, and \`simulate\` with intervals`;
  yield row(work, both, { peerName: "NumPy", peer, ratio, goal, isMet: meets?.(faster, memory) });
  yield row("Of that, `estimate`", estimate, {});
  yield row("Of that, `simulate`", simulate, {});
}

function furtherReformRow(fit, estimate, expected, most) {
  const further = apart(import.meta.url, "furtherReform", fit);
  requireAnswers(further, Object.fromEntries(Object.entries(expected).filter(([path]) => path.startsWith("totals/"))));
  const share = further.seconds / estimate.seconds;
  return row("A further reform, once the population is loaded", further, {
    peerName: "`estimate`",
    peer: estimate,
    ratio: `${share.toFixed(2)} of the time`,
    goal: most && `at most ${most}`,
    isMet: most && share <= most,
  });
}

function whyNotRunnable() {
  const absent = [SPEC, PEER, join(EXTERNAL, "data", NATION)].find((path) => !existsSync(path));
  if (absent) return `${absent} is not there. Set EXTERNAL_FILES to the folder of the surveys and cases`;
  if (spawnSync(PYTHON, ["-c", "import numpy, pandas, scipy, pyarrow"]).status === 0) return undefined;
  return `${PYTHON} cannot import numpy, pandas, scipy and pyarrow. Set PYTHON to an interpreter that can`;
}

export function* rows({ folder, full, tell }) {
  const reason = whyNotRunnable();
  if (reason) return tell(`Skipped the population study: ${reason}.`);
  const fit = join(folder, "population.json");

  const washington = bothCommands(join(EXTERNAL, "data/acs-2024-wa.csv.gz"), fit, expectedIn("population"));
  yield* studyRows("Washington", washington, peerOn(EXTERNAL, "washington"), {
    goal: "faster",
    meets: (faster) => faster > 1,
  });

  mkdirSync(join(folder, "data"), { recursive: true });
  python(WRITE_TENTH, join(EXTERNAL, "data", NATION), join(folder, "data", NATION));
  const tenthPeer = peerOn(folder, "nation");
  const ofTenth = expectedFrom(tenthPeer.answers);
  const tenth = bothCommands(join(folder, "data", NATION), fit, ofTenth);
  yield* studyRows("A tenth of the nation", tenth, tenthPeer);
  yield furtherReformRow(fit, tenth.estimate, ofTenth[1]);
  if (!full) return;

  const ofNation = expectedIn("nation");
  const nation = bothCommands(join(EXTERNAL, "data", NATION), fit, ofNation);
  yield* studyRows("The nation", nation, peerOn(EXTERNAL, "nation"), {
    goal: "2× faster, in a third of its memory",
    meets: (faster, memory) => faster >= 2 && memory <= 1 / 3,
  });
  yield furtherReformRow(fit, nation.estimate, ofNation[1], 0.2);
}
