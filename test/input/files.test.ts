import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { requireFile, writeAtomically } from "../../src/input/files.js";
import { parseYaml } from "../../src/input/yaml-file.js";
import { folderWith } from "../support/studies.js";

it("leaves the earlier file whole when a write fails midway", () => {
  const folder = folderWith({ "fit.json": "earlier" });
  function* failing() {
    yield "half";
    throw Object.assign(new Error("full"), { code: "ENOSPC" });
  }
  expect(() => writeAtomically(join(folder, "fit.json"), failing())).toThrow("ENOSPC");
  expect(readFileSync(join(folder, "fit.json"), "utf8")).toBe("earlier");
  expect(readdirSync(folder)).toEqual(["fit.json"]);
});

it("says what to do when a file stands where a folder should", () => {
  const folder = folderWith({ taken: "" });
  expect(() => writeAtomically(join(folder, "taken", "fit.json"), "")).toThrow("Cannot write");
});

it("suggests the file that was meant", () => {
  expect(() => requireFile(join(folderWith({ "survey.csv": "" }), "survy.csv"))).toThrow('Did you mean "survey.csv"?');
});

it("refuses YAML whose aliases multiply", () => {
  const levels = Array.from({ length: 12 }, (_, i) => `a${i + 1}: &a${i + 1} [${Array(9).fill(`*a${i}`)}]`);
  expect(() => parseYaml(["a0: &a0 [x]", ...levels].join("\n"), "spec.yaml")).toThrow("aliases");
});

it("names a Markdown fence that was pasted with a spec", () => {
  expect(() => parseYaml("```yaml\nmodel: tobit\n```\n", "spec.yaml")).toThrow(/spec.yaml:1:1 .*Markdown fence/);
});
