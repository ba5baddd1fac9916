import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, expect, test } from "vitest";

const folder = mkdtempSync(join(tmpdir(), "laborlab-lifecycle-"));
afterAll(() => rmSync(folder, { recursive: true }));

const run = (...args) =>
  spawnSync(process.execPath, [resolve("dist/cli/main.js"), "lifecycle", ...args], { cwd: folder, encoding: "utf8" });
const discrete = readFileSync("estimations/petersen/discrete.yaml", "utf8");

function chartsIn(name) {
  const files = readdirSync(join(folder, name)).sort();
  for (const file of files) expect(readFileSync(join(folder, name, file), "utf8")).not.toMatch(/NaN|undefined/);
  return files;
}

test("tables go to stdout and charts to their folder", () => {
  writeFileSync(join(folder, "mixed.yaml"), `${discrete}indivisible_share: 0.6\n`);
  const { status, stdout } = run("mixed.yaml", "--format", "markdown", "--charts", "mixed");
  expect(status).toBe(0);
  expect(stdout).toContain("| Indivisible hours (60%) |");
  expect(chartsIn("mixed")).toEqual(["assets.svg", "consumption.svg", "hours.svg", "tax-rates.svg"]);
});

test("JSON stays alone on stdout, beside warnings and charts", () => {
  const { stdout, stderr } = run(resolve("estimations/rogerson-wallenius/canada.yaml"), "--json", "--charts", "canada");
  expect(JSON.parse(stdout).path[1].employment).toBeCloseTo(0.2325 + 0.528, 2);
  expect(stderr).toContain("Warning: ");
  expect(chartsIn("canada")).toEqual(["employment.svg", "hours-by-age.svg", "hours.svg"]);
});

test("an impossible spec exits 2 with its line and the reason", () => {
  writeFileSync(join(folder, "empty.yaml"), discrete.replace(/^hours:.*/m, "hours: []"));
  const { status, stdout, stderr } = run("empty.yaml");
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(/^empty\.yaml:\d+:1 {2}The hours set is empty/);
});
