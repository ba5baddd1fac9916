import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { LIMITS } from "../../src/input/limits.js";
import { inProject } from "../support/studies.js";

it("lists every limit in the manual, with its value", () => {
  const rows = readFileSync(inProject("docs/reference/limits.md"), "utf8").matchAll(
    /^\| `(\w+)` \| ([\d,]+) ?(MB|GB)? \|/gm,
  );
  const units = { MB: 2 ** 20, GB: 2 ** 30 };
  const listed = [...rows].map(([, name, amount, unit]) => [name, amount.replaceAll(",", "") * (units[unit] ?? 1)]);
  expect(Object.fromEntries(listed)).toEqual(LIMITS);
});
