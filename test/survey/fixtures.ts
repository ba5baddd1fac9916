import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { columnOf } from "../../src/formats/table.js";
import { loadSurvey } from "../../src/survey/load.js";
import { loadSchema } from "../../src/survey/schema.js";

const folder = mkdtempSync(join(tmpdir(), "laborlab-survey-"));
afterAll(() => rmSync(folder, { recursive: true }));

export function saved(content, name = "survey.csv") {
  const path = join(folder, name);
  writeFileSync(path, content);
  return path;
}

/** Each column as a plain array, with null for missing. */
export function cellsOf({ table }) {
  return Object.fromEntries(
    table.schema.fields.map(({ name }) => {
      const column = columnOf(table, name);
      return column.kind === "number"
        ? [name, Array.from(column.values, (x) => (Number.isNaN(x) ? null : x))]
        : [name, Array.from(column.codes, (code) => column.texts[code] ?? null)];
    }),
  );
}

export async function read(content, schema?, wanted?) {
  const survey = await loadSurvey({ source: saved(content), schema: schema && loadSchema(schema), wanted });
  return { ...survey, cells: cellsOf(survey), said: survey.notes.join("\n") };
}
