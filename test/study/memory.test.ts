import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterEach, describe, expect, it, vi } from "vitest";
import { estimate, simulate } from "../../src/index.js";
import { loadSurvey } from "../../src/survey/load.js";
import { loadSchema } from "../../src/survey/schema.js";
import { writeParquet } from "../bench/parquet-writer.mjs";
import { inPopulation, populationSpec } from "../support/population.js";
import { folderWith, laborlab, tableOfRows } from "../support/studies.js";

/** As in a container that leaves this much. What the process holds is fixed, as it really changes between two readings. */
function leave(megabytes) {
  vi.spyOn(process.memoryUsage, "rss").mockReturnValue(2e8);
  vi.spyOn(process, "constrainedMemory").mockReturnValue(2e8 + 1e6 * megabytes);
}

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

const zeros = (rows) => `a,b,c,d,e\n${"0,0,0,0,0\n".repeat(rows)}`;

describe("a survey too large for memory", () => {
  it("is refused from the rows that it states", async () => {
    const source = join(folderWith(), "large.parquet");
    writeParquet(source, { a: new Float64Array(4_500_000) });
    leave(18.5);
    await expect(loadSurvey({ source })).rejects.toThrow(
      /large.parquet: Reading 4,500,000 rows of 1 column needs 36 MB .* enough for about 2,[\d,]+ rows/,
    );
  });

  it("is refused from the size of a text file, with exit code 2 under Slurm's limit", () => {
    const folder = folderWith({ "large.csv": zeros(1_000_000) });
    vi.stubEnv("SLURM_MEM_PER_NODE", "30");
    const { status, stderr } = laborlab(["describe", "large.csv"], folder);
    expect(status).toBe(2);
    expect(stderr).toMatch(/large.csv: Reading about 1,000,000 rows of 5 columns needs 40 MB .* ask Slurm/);
  });

  it("is refused as it grows, if it is compressed", async () => {
    const source = join(folderWith({ "large.csv.gz": gzipSync(zeros(450_000)) }), "large.csv.gz");
    leave(20);
    await expect(loadSurvey({ source })).rejects.toThrow(/Memory ran out after 4[\d,]+ rows of 5 columns/);
  });

  it("is refused before its persons are joined", async () => {
    const source = join(folderWith(), "persons.parquet");
    writeParquet(source, { id: new Float64Array(600_000) });
    const schema = loadSchema({ persons: { household_id: "id", units: { person_id: "id" } } });
    leave(20);
    await expect(loadSurvey({ source, schema })).rejects.toThrow(/Joining 600,000 persons needs 38 MB/);
  });
});

describe("budget lines too many for memory", () => {
  const steps = Array.from({ length: 60 }, (_, k) => `0.005 * max(0, earnings - ${500 * (k + 1)})`);
  const rows = Array.from({ length: 8000 }, (_, i) => ({ hours: (i % 4) * 700, wage: 5 + (i % 11), age: i % 7 }));
  const shared = {
    workers: { wife: { hours: "hours", wage: "wage", max_hours: 6000 } },
    nonlabor_income: 5000,
    tax_system: { rules: { tax: steps.join(" + ") } },
  };

  it.each([{ model: "hausman" }, { model: "dagsvik", likelihood: "binned", wage_covariates: ["age"] }])(
    "are refused in %j",
    async (model) => {
      const data = tableOfRows(rows);
      leave(10);
      await expect(estimate({ ...shared, ...model }, { data })).rejects.toThrow(
        /Tracing 8,000 budget lines of about 61 pieces each needs \d+ MB .* enough for about [\d,]+ lines/,
      );
    },
  );
});

describe("a simulation's results too large for memory", () => {
  it("are refused before the first pass", async () => {
    const spec = populationSpec();
    const tasks = new Set();
    const options = { reform: spec.tax_system, data: spec.data.file, onProgress: ({ task }) => tasks.add(task) };
    const fit = inPopulation("segments.json");
    leave(10);
    await expect(simulate(fit, { ...options, draws: 5000 })).rejects.toThrow(
      /Keeping 5,000 draws for each of [\d,]+ households under 2 tax systems .* enough for about \d+ draws/,
    );
    await expect(
      simulate(fit, { ...options, reform: new Array(700).fill(spec.tax_system), perHousehold: true }),
    ).rejects.toThrow(/Listing the results .* Leave out --per-household/);
    expect([...tasks]).toEqual(["Reading the survey", "Forming tax units"]);
  });
});
