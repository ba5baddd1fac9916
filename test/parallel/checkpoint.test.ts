import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { search } from "../../src/estimation/search.js";
import { cachedLikelihood } from "../../src/fits/cached-likelihood.js";
import { estimate, loadFit } from "../../src/index.js";
import { Checkpoint, removeCheckpoint } from "../../src/parallel/checkpoint.js";
import { TRAVEL_LOGIT } from "../support/long-work.js";
import { folderWith, inProject, laborlab, PSID, TRAVEL, tableOfRows, usingProblem } from "../support/studies.js";

const filesIn = (folder) => (existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith(".bin")) : []);

/** Starts the command, and sends the signal as soon as something is on the store. */
async function interrupt(args, cwd, store, signal) {
  const child = spawn(process.execPath, [inProject("dist/cli/main.js"), ...args], { cwd, stdio: "ignore" });
  const exit = once(child, "exit");
  const before = filesIn(store).length;
  while (child.exitCode === null && filesIn(store).length === before) await setTimeout(2);
  child.kill(signal);
  expect((await exit)[1]).toBe(signal);
}

describe("a command that is killed", () => {
  it("resumes its search after Ctrl-C and its bootstrap after kill -9, to the same bits", async () => {
    const spec = {
      model: "job-choice",
      data: { file: PSID, where: "hours > 0 and hours < 3600 and fincome > 20000" },
      workers: { wife: { hours: "hours", wage: "wage", offers: { range: [0, 3600] } } },
      nonlabor_income: "max(1000, fincome - hours * wage)",
      utility: "quadratic",
      alternatives: 150,
      starts: 3,
      optimizer: "bfgs",
    };
    const folder = folderWith({ "spec.json": JSON.stringify(spec) });
    const args = ["estimate", "spec.json", "--bootstrap", "24", "--checkpoint", "saved"];
    await interrupt([...args, "--threads", "1"], folder, join(folder, "saved/search-0.part"), "SIGINT");
    await interrupt([...args, "--threads", "1"], folder, join(folder, "saved/replicate.part"), "SIGKILL");
    const { status, stderr } = laborlab([...args, "--threads", "2"], folder);
    expect(stderr).toMatch(/Resuming from the checkpoint in saved.\n.*The checkpoint has \d+ of 24 replicates/s);
    expect(status).toBe(0);
    expect(readdirSync(folder).sort()).toEqual(["spec.fit.json", "spec.json"]);
    expect(loadFit(join(folder, "spec.fit.json"))).toEqual(await estimate(spec, { bootstrap: 24, threads: 1 }));
  });

  it("has its checkpoint looked for beside the fit, refused for another spec, and discarded on --restart", async () => {
    const folder = folderWith({ "spec.json": JSON.stringify({ ...TRAVEL_LOGIT, seed: 2 }) });
    await estimate(TRAVEL_LOGIT, { checkpoint: join(folder, "spec.fit.json.checkpoint") });
    const refused = laborlab(["estimate", "spec.json"], folder);
    expect(refused.stderr).toMatch(/spec.fit.json.checkpoint is from another spec.*--restart/);
    expect(refused.status).toBe(2);
    expect(laborlab(["estimate", "spec.json", "--restart"], folder).status).toBe(0);
    expect(readdirSync(folder).sort()).toEqual(["spec.fit.json", "spec.json"]);
  });
});

describe("a checkpoint", () => {
  it.each(["bfgs", "lbfgs"])("spares a resumed %s search every evaluation that was saved", async (optimizer) => {
    const folder = folderWith();
    await usingProblem(TRAVEL_LOGIT, undefined, (problem) => {
      let evaluations = 0;
      const evaluate = (theta) => ++evaluations && problem.likelihood.evaluate(theta);
      const climb = (maxIterations) => {
        const checkpoint = new Checkpoint(folder, {});
        const likelihood = cachedLikelihood({ ...problem.likelihood, evaluate }, checkpoint.store("search"));
        const found = search({ ...problem, likelihood }, [0, 0, 0], { optimizer, maxIterations });
        checkpoint.save();
        return found;
      };
      climb(3);
      const resumed = climb(2000);
      const inTwoRuns = evaluations;
      removeCheckpoint(folder);
      expect(resumed).toEqual(search(problem, [0, 0, 0], { optimizer, maxIterations: 2000 }));
      climb(2000);
      expect(evaluations).toBe(2 * inTwoRuns);
    });
  });

  it("computes again what is damaged, and serves a larger bootstrap", async () => {
    const checkpoint = folderWith();
    await estimate(TRAVEL_LOGIT, { bootstrap: 5, checkpoint });
    const damaged = join(checkpoint, "replicate.part", filesIn(join(checkpoint, "replicate.part"))[0]);
    const bytes = readFileSync(damaged);
    bytes[bytes.length - 30] ^= 1;
    writeFileSync(damaged, bytes);
    expect(await estimate(TRAVEL_LOGIT, { bootstrap: 8, checkpoint })).toEqual(
      await estimate(TRAVEL_LOGIT, { bootstrap: 8 }),
    );
  });

  it("is refused for other data, in a file or in memory, and for another version", async () => {
    const folder = folderWith({ "other.csv": readFileSync(TRAVEL, "utf8").replace(",69,", ",68,") });
    const checkpoint = join(folder, "saved");
    await estimate(TRAVEL_LOGIT, { checkpoint });
    await estimate({ ...TRAVEL_LOGIT, title: "Renamed" }, { checkpoint });
    await expect(estimate(TRAVEL_LOGIT, { checkpoint, data: join(folder, "other.csv") })).rejects.toThrow(
      /is from other data, so it cannot be resumed/,
    );
    const manifest = join(checkpoint, "checkpoint.json");
    writeFileSync(manifest, JSON.stringify({ ...JSON.parse(readFileSync(manifest, "utf8")), laborlab: "0.0.1" }));
    await expect(estimate(TRAVEL_LOGIT, { checkpoint })).rejects.toThrow(/another version of laborlab \(0.0.1;/);

    const inMemory = (last) =>
      estimate(
        { model: "tobit", outcome: "y", covariates: [] },
        { checkpoint: join(folder, "table"), data: tableOfRows([0, 1, 2, last].map((y) => ({ y }))) },
      );
    expect(await inMemory(3)).toEqual(await inMemory(3));
    await expect(inMemory(4)).rejects.toThrow(/other data/);
  });

  it("leaves the user's own files alone", async () => {
    const folder = folderWith({ "notes.txt": "mine", "draft.part": "mine" });
    await expect(estimate(TRAVEL_LOGIT, { checkpoint: folder })).rejects.toThrow(/holds files, but no checkpoint/);
    await expect(estimate(TRAVEL_LOGIT, { checkpoint: join(folder, "notes.txt") })).rejects.toThrow(/ENOTDIR/);
    removeCheckpoint(folder);
    expect(readdirSync(folder)).toHaveLength(2);

    const checkpoint = join(folder, "saved");
    await estimate(TRAVEL_LOGIT, { checkpoint });
    writeFileSync(join(checkpoint, "notes.txt"), "mine");
    removeCheckpoint(checkpoint);
    expect(readdirSync(checkpoint)).toEqual(["notes.txt"]);
  });

  it("writes nothing for work that is soon done", async () => {
    const folder = folderWith();
    await estimate(TRAVEL_LOGIT, { bootstrap: 3, checkpoint: { folder: join(folder, "saved"), afterSeconds: 1e6 } });
    expect(readdirSync(folder)).toEqual([]);
  });
});
