import { expect, it } from "vitest";
import { numberFormatOf, sheetNamesOf } from "../../../src/report/formats/xlsx.js";

it.each([
  [1234.56, "1,234.6", "#,##0.0"],
  [-0.41, "-0.410**", '0.000"**"'],
  [0.08, "(0.080)", '"("0.000")";"(-"0.000")"'],
  [-2.5, "(-2.50)", '"("0.00")";"(-"0.00")"'],
  [3, "+3.0", '"+"0.0;"-"0.0'],
  [0.123, "12.3%", "0.0%"],
  [12.3, "12.3%", '0.0"%"'],
  [1.2345e-9, "1.235e-9", "0.000E+0"],
  [1e-8, "<0.001", '[<0.001]"<0.001";0.000'],
  [1, "1 to 2", undefined],
])("%d, printed as %s, has the format %s", (value, text, format) => {
  expect(numberFormatOf(value, text)).toBe(format);
});

it("sheets get distinct names that Excel allows", () => {
  const long = "Elasticities of hours by decile of income";
  const titles = [long, long, "'a/b: [c]?'", "A B C", "History", undefined, "😀".repeat(20)];
  expect(sheetNamesOf(titles.map((title) => ({ title, header: [], sections: [] })))).toEqual([
    "Elasticities of hours by decile",
    "Elasticities of hours by 2",
    "a b c",
    "A B C 2",
    "History 2",
    "Table",
    "😀".repeat(15),
  ]);
});
