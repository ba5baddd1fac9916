// What Windows does differently, acted out on any system.
import fs, { linkSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { loadFit } from "../../src/fits/fit-file.js";
import { isSameFile, writeAtomically } from "../../src/input/files.js";
import { folderWith, inProject } from "../support/studies.js";

function locked() {
  throw Object.assign(new Error("locked"), { code: "EPERM" });
}

it("a file that is held open for a moment is replaced, and one that stays open is left whole", () => {
  const path = join(folderWith({ "table.xlsx": "first" }), "table.xlsx");
  vi.spyOn(process, "platform", "get").mockReturnValue("win32");
  vi.spyOn(Atomics, "wait").mockReturnValue("timed-out");
  onTestFinished(() => vi.restoreAllMocks());
  const rename = vi.spyOn(fs, "renameSync").mockImplementationOnce(locked);
  writeAtomically(path, "second");
  expect(rename).toHaveBeenCalledTimes(2);
  rename.mockImplementation(locked);
  expect(() => writeAtomically(path, "third")).toThrow("Close it in any program");
  expect([readFileSync(path, "utf8"), readdirSync(join(path, ".."))]).toEqual(["second", ["table.xlsx"]]);
});

it("two names of one file are known to be the same", () => {
  const folder = folderWith({ "survey.csv": "", "other.csv": "" });
  const [survey, other, alias] = ["survey.csv", "other.csv", "alias.csv"].map((name) => join(folder, name));
  linkSync(survey, alias);
  expect([isSameFile(survey, alias), isSameFile(survey, other)]).toEqual([true, false]);
});

it("a fit that PowerShell wrote as UTF-16 with CRLF opens", () => {
  const saved = inProject("test/study/saved/format-1");
  const path = join(
    saved,
    readdirSync(saved).find((name) => name.endsWith(".json")),
  );
  const text = `\uFEFF${readFileSync(path, "utf8").replaceAll("\n", "\r\n")}`;
  const folder = folderWith({ "fit.json": Buffer.from(text, "utf16le") });
  expect(loadFit(join(folder, "fit.json")).parameters).toEqual(loadFit(path).parameters);
});
