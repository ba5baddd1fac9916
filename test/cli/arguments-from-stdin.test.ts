import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith, inProject, PSID } from "../support/studies.js";

const command = [inProject("dist/cli/main.js"), "--arguments-from-stdin"];
const run = (items, cwd) =>
  spawnSync(process.execPath, command, { cwd, input: JSON.stringify(items), encoding: "utf8" });
const spec = (more) => ({ name: "spec", text: JSON.stringify({ model: "tobit", outcome: "hours", ...more }) });

it("a spec's text has paths from the working directory, and a copied fit still finds its survey", () => {
  const folder = folderWith({ "survey.csv": readFileSync(PSID) });
  const { stdout } = run(["estimate", spec({ data: { file: "survey.csv" }, covariates: ["age"] }), "--json"], folder);
  expect(run(["copy-fit", { name: "the fit", text: stdout }, "--out", "kept/a.json"], folder).status).toBe(0);
  expect(JSON.parse(readFileSync(join(folder, "kept/a.json"), "utf8")).data.file).toBe("../survey.csv");
});

it("a temporary survey is not recorded in the fit", () => {
  const { stdout } = run(
    ["estimate", spec({ covariates: ["age"] }), "--data", { name: "x", file: PSID }, "--json"],
    folderWith(),
  );
  expect(JSON.parse(stdout).data.file).toBeNull();
});

it("anything but a list of arguments is refused", () => {
  expect(run(["estimate", 1])).toMatchObject({ status: 2, stderr: expect.stringContaining("reads a JSON list") });
});
