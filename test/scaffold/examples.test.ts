import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { csvOf, drawPersons } from "../../estimations/us-2024/generate.mjs";
import { estimate } from "../../src/index.js";
import { copyExample, listExamples } from "../../src/scaffold/examples.js";
import { folderWith, inProject, laborlab } from "../support/studies.js";

it("lists the worked studies", () => {
  expect(laborlab(["example"]).stdout).toMatch(/psid-1975 +Couples and wives/);
});

it.each(listExamples().map(({ name }) => name))("copies %s with no reference to the package", (name) => {
  const files = copyExample(name, folderWith());
  const specs = files.filter((path) => path.endsWith(".yaml"));
  expect(specs.length).toBeGreaterThan(0);
  for (const path of specs) expect(readFileSync(path, "utf8")).not.toContain("../../");
});

it("copies a study that runs, and never over a user's files", async () => {
  const folder = folderWith();
  expect(laborlab(["example", "psid-1975"], folder).status).toBe(0);
  expect((await estimate(join(folder, "psid-1975", "wives-tobit.yaml"))).observations).toBe(753);

  const taken = folderWith({ "couples.yaml": "mine" });
  expect(() => copyExample("psid-1975", taken)).toThrow("already exists");
  expect(existsSync(join(taken, "README.md"))).toBe(false);
  expect(() => copyExample("psid1975", taken)).toThrow('Did you mean "psid-1975"?');
});

it("ships the synthetic survey that its generator draws", () => {
  const shipped = gunzipSync(readFileSync(inProject("estimations/us-2024/synthetic-persons.csv.gz"))).toString();
  expect(shipped === csvOf(drawPersons(2000, 2024))).toBe(true);
});
