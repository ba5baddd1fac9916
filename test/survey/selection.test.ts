import { describe, expect, it } from "vitest";
import { bindFormula } from "../../src/formula/bind.js";
import { HOUSEHOLD, parameter } from "../../src/formula/graph.js";
import { withValues } from "../../src/formula/scope.js";
import { namedPlace } from "../../src/input/place.js";
import { loadSurvey } from "../../src/survey/load.js";
import { selectSample } from "../../src/survey/selection.js";
import { columnScope } from "../../src/survey/survey-scope.js";
import { tableOfRows } from "../support/studies.js";

const ROWS = [
  { id: 7, hours: 10, wage: 2, Age: 30, w: 1 },
  { id: 8, hours: 0, wage: NaN, Age: 40, w: 3 },
  { id: 7, hours: 20, wage: 3, Age: NaN, w: 1 },
  { id: 9, hours: 30, wage: NaN, Age: 50, w: 0 },
  { id: 8, hours: 40, wage: 0, Age: 60, w: 3 },
];

async function select({ needs = [], ...formulas }) {
  const survey = await loadSurvey({ source: tableOfRows(ROWS) });
  const scope = withValues(columnScope(survey, HOUSEHOLD), [["b", parameter("b")]]);
  const bind = (text, key) => ({ value: bindFormula(text, namedPlace(key), scope), place: namedPlace(key) });
  const bound = Object.fromEntries(Object.entries(formulas).map(([key, text]) => [key, bind(text, key)]));
  const { sample, counts } = selectSample(survey, {
    ...bound,
    needs: needs.map((text) => bind(text, "need")),
    checks: [],
  });
  return {
    ...sample,
    rows: [...sample.rows],
    leftOut: Object.fromEntries(counts.left_out.map((entry) => [entry.reason, entry.rows])),
  };
}

describe("selecting a sample", () => {
  it("counts the rows left out for each reason", async () => {
    expect(await select({ where: "hours < 40", weight: "w", needs: ["age"] })).toMatchObject({
      rows: [0, 1],
      leftOut: { "data.where": 1, "weight of zero": 1, "missing Age": 1 },
      weights: Float64Array.of(0.5, 1.5),
    });
  });

  it.each(["hours * wage", "if(hours > 0, b * wage, b)"])("needs a cell only where %s uses it", async (formula) => {
    expect(await select({ needs: [formula] })).toMatchObject({ rows: [0, 1, 2, 4], leftOut: { "missing wage": 1 } });
  });

  it("counts a row whose filter cannot be decided as missing", async () => {
    expect((await select({ where: "age > 35" })).leftOut).toEqual({ "missing Age": 1, "data.where": 1 });
  });

  it("refuses an undefined value, even beside a missing one that is handled", async () => {
    await expect(select({ needs: ["if(missing(wage), 0, wage) + b * log(hours)"] })).rejects.toThrow(
      "undefined in 1 row of the table (row 2)",
    );
  });

  it("brings a group's rows together, and leaves them out together", async () => {
    expect(await select({ group: "id" })).toMatchObject({
      households: 3,
      rows: [0, 2, 1, 4, 3],
      starts: Int32Array.of(0, 2, 4, 5),
    });
    expect(await select({ group: "id", needs: ["age"] })).toMatchObject({
      rows: [1, 4, 3],
      leftOut: { "missing Age": 2 },
    });
  });

  it.each([
    [{ where: "hours > 99" }, "the sample is empty. 5 rows read, 0 used; left out: 5 for data.where."],
    [{ weight: "hours - 15" }, "negative in rows 1, 2"],
    [{ group: "id", weight: "1 + hours" }, "differs within the groups that begin in rows 1, 2"],
  ])("refuses %o", (formulas, message) => expect(select(formulas)).rejects.toThrow(message));
});
