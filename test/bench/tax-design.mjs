// The search for the best tax against a plain simulation, and the explorer's time for one move of a slider.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { apart, inProject, laborlab, timed } from "./measure.mjs";
import { duration, multiple, row } from "./rows.mjs";

const REFORM = inProject("estimations/best-tax-1975/negative-income-tax.yaml");
const MOVES = 9;

/** The median move until its figures are shown, and the median request for its intervals, which follows. */
export async function moves(fit, reform, name, from, step) {
  const { explore } = await import("../../dist/index.js");
  const { url, close } = await explore(fit, { reform });
  async function post(path, request) {
    const response = await fetch(url.replace("/?", `/${path}?`), { method: "POST", body: JSON.stringify(request) });
    if (!response.ok) throw new Error(await response.text());
    return response.json();
  }
  const { balance } = await post("setup", {});
  const [figures, intervals] = [[], []];
  for (let n = 0; n < MOVES; n++) {
    const setting = { values: { [name]: from + n * step }, balance };
    figures.push(await timed(() => post("figures", { setting, intervals: false })));
    if (n % 3 === 2) intervals.push(await timed(() => post("figures", { setting, intervals: true })));
  }
  await close();
  const median = (runs) => ({ ...runs.sort((a, b) => a.seconds - b.seconds)[runs.length >> 1], result: undefined });
  return { figures: median(figures), intervals: median(intervals) };
}

function* moveRows(study, aim, ...args) {
  const { figures, intervals, bytes } = apart(import.meta.url, "moves", ...args);
  yield row(
    `${study}: a move in \`explore\``,
    { ...figures, bytes },
    { goal: duration(aim), isMet: figures.seconds <= aim },
  );
  yield row(`${study}: that move's intervals`, intervals, {});
}

export function* rows({ folder, tell }) {
  function fitOf(spec, name) {
    laborlab("estimate", spec, "--out", join(folder, name));
    return join(folder, name);
  }
  const couples = fitOf(inProject("estimations/psid-1975/couples.yaml"), "design-couples.json");
  const peer = laborlab("simulate", couples, "--reform", REFORM);
  const search = laborlab(
    "optimize",
    couples,
    "--reform",
    REFORM,
    "--vary",
    "rates.1.rate=0:0.9",
    "rates.2.rate=0:0.9",
  );
  const ratio = search.seconds / peer.seconds;
  yield row("PSID couples: `optimize`, two rates", search, {
    peerName: "`simulate`",
    peer,
    ratio: `${multiple(ratio)} as long`,
    goal: "at most 30×",
    isMet: ratio <= 30,
  });

  const points = fitOf(inProject("estimations/best-tax-1975/couples.yaml"), "design-points.json");
  yield* moveRows("PSID couples, 36 jobs, balanced", 0.2, points, REFORM, "rates.2.rate", 0.4, 0.02);
  yield* moveRows("PSID couples, any hours, balanced", 0.2, couples, REFORM, "rates.2.rate", 0.4, 0.02);

  const cases = resolve(process.env.EXTERNAL_FILES ?? ".", "cases");
  if (!existsSync(join(cases, "population"))) {
    tell("Skipped Washington's tax units: the survey is not shipped. Give its folder in EXTERNAL_FILES.");
    return;
  }
  const washington = fitOf(join(cases, "population/spec.yaml"), "design-washington.json");
  const credit = join(cases, "taxes/eitc-plus-40.yaml");
  yield* moveRows("Washington, 46,334 tax units", 1, washington, credit, "eitc_scale", 1.1, 0.05);
}
