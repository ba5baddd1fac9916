// R's haven is the second opinion, on files that SAS wrote and on those of the test writer.
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { saved } from "../survey/fixtures.js";
import { cellsOf, read } from "./binary-reading.js";
import { SAS_COLUMNS, SAS_LAYOUTS, sasFileOf } from "./sas-writer.mjs";

const FOLDER = process.env.EXTERNAL_FILES;
if (!FOLDER) throw new Error("Set EXTERNAL_FILES to the folder that holds files/ and cases/.");

const HAVEN = `
cells <- function(x) {
  if (inherits(x, "POSIXct")) format(x, "%Y-%m-%d %H:%M:%S", tz = "UTC")
  else if (inherits(x, c("Date", "hms"))) as.character(x)
  else if (is.character(x)) ifelse(trimws(x) == "", NA, trimws(x))
  else ifelse(is.na(x), NA, sprintf("%.17g", x))
}
cat(jsonlite::toJSON(lapply(commandArgs(TRUE), function(path) lapply(haven::read_sas(path), cells)), na = "null"))`;

test("every value is the one that haven reads", async () => {
  const bySas = readdirSync(`${FOLDER}/cases`, { recursive: true })
    .filter((name) => name.endsWith(".sas7bdat"))
    .map((name) => join(FOLDER, "cases", name));
  expect(bySas.length).toBeGreaterThan(5);
  const written = SAS_LAYOUTS.map((layout, i) =>
    saved(sasFileOf(SAS_COLUMNS, { ...layout, amended: true }), `${i}.sas7bdat`),
  );
  const paths = [...bySas, ...written];
  const answers = JSON.parse(
    execFileSync("Rscript", [saved(HAVEN, "haven.R"), ...paths], {
      encoding: "utf8",
      env: { ...process.env, LC_ALL: "C.UTF-8" },
    }),
  );
  for (const [i, path] of paths.entries()) {
    const { names, columns } = await read(path);
    expect(names).toEqual(Object.keys(answers[i]));
    for (const column of columns) {
      const expected = answers[i][column.name].map((cell) =>
        cell !== null && column.kind === "number" ? Number(cell) : cell,
      );
      expect(cellsOf(column), `${path} ${column.name}`).toEqual(expected);
    }
  }
});
