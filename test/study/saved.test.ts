// The files in saved/ stand for users' files. Every later version must open them: never regenerate them.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { thetaOf } from "../../src/fits/fit.js";
import { economyOf, reopenFit } from "../../src/fits/reopen.js";
import { openFitSegments } from "../../src/fits/segment-reopening.js";
import { loadFit, table } from "../../src/index.js";
import { openStudies } from "../../src/specs/segment-studies.js";
import { loadSpecFile } from "../../src/specs/spec-file.js";
import { loadReform } from "../../src/tax/tax-file.js";
import { NO_TAX } from "../../src/tax/tax-system.js";
import { expectNear } from "../support/gradients.js";
import { outcomesOf } from "../support/outcomes.js";
import { inProject, usingProblem, withProblem } from "../support/studies.js";

const FOLDER = inProject("test/study/saved/format-1");
const NAMES = readdirSync(FOLDER).flatMap((file) => (file.endsWith(".json") ? [file.slice(0, -5)] : []));

describe.each(NAMES)("the saved %s", (name) => {
  const path = join(FOLDER, `${name}.json`);
  const saved = JSON.parse(readFileSync(path, "utf8"));

  it("fit opens whole", () => {
    expect(loadFit(path)).toMatchObject({ ...saved, data: { sha256: saved.data.sha256 } });
    expect(table([path])).toContain(saved.parameters[0].name);
  });

  it("spec means what it meant", async () => {
    await usingProblem(join(FOLDER, `${name}.yaml`), undefined, ({ parameters, likelihood }) => {
      expect(parameters.map((parameter) => parameter.name)).toEqual(
        saved.parameters.map((parameter) => parameter.name),
      );
      expectNear(likelihood.evaluate(thetaOf(saved)).value, saved.log_likelihood, 1e-7);
    });
  });

  it("fit finds its survey, and simulates if it has a budget", async () => {
    const fitted = await reopenFit(path, {});
    expect(fitted.study.sample.households).toBe(saved.observations);
    if (!saved.spec.workers) return;
    const { baseline, behavior } = economyOf(fitted, fitted.segments[0], fitted.study.sample);
    const { hours } = outcomesOf(baseline, behavior(thetaOf(saved), "coarse").choices(baseline));
    const total = (values) => values.reduce((a, b) => a + b);
    expectNear(total(hours[0]), total(baseline.workers[0].hours), 0.2);
  });
});

it("a saved reform lays itself over its base", () => {
  const { parameters } = loadReform(join(FOLDER, "cut-30.yaml"), NO_TAX);
  expect(["rate_scale", "exemption"].map((name) => parameters.get(name).value)).toEqual([0.7, 750]);
});

describe.each(["segments", "static"])("the saved %s of format 2", (name) => {
  const path = inProject(`test/study/saved/format-2/${name}.json`);
  const saved = JSON.parse(readFileSync(path, "utf8"));

  it("fit opens whole", () => {
    expect(loadFit(path)).toMatchObject({ ...saved, data: { sha256: saved.data.sha256 } });
    expect(table([path])).toContain("static");
  });

  it("fit and spec mean what they meant", async () => {
    const { segments } = await openFitSegments(loadFit(path), name, {});
    const { studies } = await openStudies(loadSpecFile(path.replace(/json$/, "yaml")));
    expect(segments.map((own) => own.name)).toEqual(saved.segments ? Object.keys(saved.segments) : [null]);
    for (const [n, { fit, study: reopened }] of segments.entries()) {
      for (const study of [reopened, studies[n]]) {
        expect(study.sample.households).toBe(fit.observations);
        const value = withProblem(study, 1, ({ likelihood }) => likelihood.evaluate(thetaOf(fit)).value);
        expectNear(value, fit.log_likelihood, 1e-7, 1e-9);
      }
    }
  });
});
