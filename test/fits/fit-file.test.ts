import { appendFileSync, cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { estimate, loadFit, saveFit } from "../../src/index.js";
import { folderWith, laborlab, PSID } from "../support/studies.js";

const SPEC = `model: job-choice
data: { file: survey.csv }
workers:
  husband: { hours: hhours, wage: hwage, offers: { points: [1000, 2000, 3000] } }
nonlabor_income: max(0, fincome - hhours * hwage)
tax_system: tax.yaml
utility: a * log(consumption) + b * husband.hours / 1000 + c * (husband.hours == 2000)
parameters: { a: 1, b: 0, c: 0 }
`;

function studyFolder(spec = SPEC) {
  return folderWith({
    "spec.yaml": spec,
    "survey.csv": readFileSync(PSID),
    "tax.yaml": "rules: { tax: 0.2 * earnings }",
    "same.yaml": "rules: { tax: earnings * 0.2 }",
  });
}

const simulateIn = (folder, ...flags) =>
  laborlab(["simulate", "spec.fit.json", "--reform", "same.yaml", "--json", ...flags], folder);

describe("a fitted model", () => {
  it("comes back from its file as it was", async () => {
    const folder = studyFolder();
    const fit = await estimate(join(folder, "spec.yaml"));
    saveFit(fit, join(folder, "deep", "fit.json"));
    expect(loadFit(join(folder, "deep", "fit.json"))).toEqual(fit);
  });

  it("needs only its survey, wherever the folder is moved", () => {
    const [first, moved] = [studyFolder(), folderWith()];
    expect(laborlab(["estimate", "spec.yaml"], first).stdout).toContain("Verdict: converged");
    cpSync(first, moved, { recursive: true });
    for (const path of [join(first, "survey.csv"), join(moved, "spec.yaml"), join(moved, "tax.yaml")]) rmSync(path);
    const { baseline, reform, equivalent_variation } = JSON.parse(simulateIn(moved).stdout);
    expect(reform.hours).toEqual(baseline.hours);
    expect(equivalent_variation.mean).toBe(0);

    appendFileSync(join(moved, "survey.csv"), `${readFileSync(PSID, "utf8").split("\n")[1]}\n`);
    expect(simulateIn(moved)).toMatchObject({ status: 2, stderr: expect.stringContaining("has changed since") });
    expect(JSON.parse(simulateIn(moved, "--data", "survey.csv").stdout).observations).toBe(754);
  });

  it("is refused by simulate if it cannot be trusted, unless forced", () => {
    const folder = studyFolder(SPEC.replace("c * (husband.hours == 2000)", "c * age"));
    expect(laborlab(["estimate", "spec.yaml"], folder)).toMatchObject({
      status: 3,
      stderr: expect.stringContaining("Cannot estimate c"),
    });
    expect(simulateIn(folder)).toMatchObject({ status: 3, stdout: "", stderr: expect.stringContaining("--force") });
    expect(simulateIn(folder, "--force")).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("cannot be trusted"),
    });
  });

  it.each([
    ['{"format": 99}', "from a newer laborlab"],
    ['{"format": 1, "model": "log', "not whole JSON"],
    [SPEC, "It looks like a spec"],
    ['{"format": 1}', '"parameters" is missing'],
  ])("is not taken from %j", (text, message) => {
    const path = join(folderWith(), "fit.json");
    writeFileSync(path, text);
    expect(() => loadFit(path)).toThrow(message);
  });
});

describe("the estimate command", () => {
  it.each([
    ["survey.csv", "surveys.csv", /spec\.yaml:2:9 {2}No file surveys\.csv\. Did you mean "survey\.csv"\?/],
    ["wage: hwage", "wage: hwages", /spec\.yaml:4:35 {2}No column or variable "hwages"\. Did you mean "hwage"\?/],
    ["tax_system", "tax_sytem", /spec\.yaml:6:1 {2}Unknown key "tax_sytem"\. Did you mean "tax_system"\?/],
    ["job-choice", "jobchoice", /Did you mean "job-choice"\?/],
  ])("exits 2 with a place and a remedy when %s is %s", (right, wrong, message) => {
    const { status, stdout, stderr } = laborlab(["estimate", "spec.yaml"], studyFolder(SPEC.replace(right, wrong)));
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/\n\s+at /);
  });

  it("does not write over its own input", () => {
    const folder = studyFolder();
    expect(laborlab(["estimate", "spec.yaml", "--out", "survey.csv"], folder).status).toBe(2);
    expect(readFileSync(join(folder, "survey.csv"))).toEqual(readFileSync(PSID));
  });
});
