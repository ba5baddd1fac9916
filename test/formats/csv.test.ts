import { gzipSync } from "node:zlib";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { CellCollector, RowCollector } from "../../src/formats/cell-collector.js";
import { scanRecords } from "../../src/formats/csv.js";
import { scanBytes } from "../../src/formats/csv-bytes.js";
import { columnOf } from "../../src/formats/table.js";
import { missingTest } from "../../src/formats/text-column.js";
import { whyNotNumeric } from "../../src/formats/text-fault.js";
import { rawText } from "../../src/formats/text-stream.js";
import { InputError } from "../../src/input/errors.js";
import { read } from "../survey/fixtures.js";

const CLEAN = "town,wage,income,works\nZürich,3.354,16310,yes\nŒuilly,,1234567.5,no\nZürich,-2.65,900,yes\n";
const CELLS = {
  town: ["Zürich", "Œuilly", "Zürich"],
  wage: [3.354, null, -2.65],
  income: [16310, 1234567.5, 900],
  works: [1, 0, 1],
};
const SEMICOLONS = CLEAN.replaceAll(",", ";").replaceAll(".", ",");
const why = (survey, name) => whyNotNumeric(columnOf(survey.table, name), "s.csv");

describe("a file as people save it", () => {
  it.each(
    Object.entries({
      clean: CLEAN,
      "byte-order mark": `\uFEFF${CLEAN}`,
      "UTF-16": iconv.encode(CLEAN, "utf-16le", { addBOM: true }),
      "unmarked UTF-16": iconv.encode(CLEAN, "utf-16be"),
      "UTF-32": iconv.encode(CLEAN, "utf-32le", { addBOM: true }),
      "windows-1252": iconv.encode(CLEAN, "windows-1252"),
      gzip: gzipSync(CLEAN),
      "gzipped UTF-16": gzipSync(iconv.encode(CLEAN, "utf-16le", { addBOM: true })),
      CRLF: CLEAN.replaceAll("\n", "\r\n"),
      CR: CLEAN.replaceAll("\n", "\r"),
      "no last line end": CLEAN.trimEnd(),
      "end-of-file mark": `${CLEAN}\x1a`,
      tabs: CLEAN.replaceAll(",", "\t"),
      bars: CLEAN.replaceAll(",", "|"),
      blanks: CLEAN.replace(",,", ",NA,")
        .replaceAll(",", "   ")
        .replace(/^(?=.)/gm, "  "),
      "decimal commas": SEMICOLONS,
      "sep= line": `sep=;\r\n${SEMICOLONS}`,
      "thousands points": SEMICOLONS.replace("16310", "16.310").replace("1234567", "1.234.567"),
      "thousands spaces": SEMICOLONS.replace("16310", "16\u202f310").replace("1234567", "1 234 567"),
      "thousands commas": CLEAN.replace("16310", '"16,310"').replace("1234567.5", '"1,234,567.5"'),
      "thousands apostrophes": CLEAN.replace("16310", "16’310").replace("-", "−"),
      title: `Survey of 1975, wave 2\n\n${CLEAN}`,
      "padded title": `Survey;;;\n;;;\n${SEMICOLONS}`,
      comments: `# made by a, b, c, d\n${CLEAN}`,
      "empty rows": CLEAN.replaceAll("\n", '\n,,,\n\n"",""\n'),
      "empty columns": CLEAN.replace(/^(.+)$/gm, ",$1,,"),
      "delimiter after each row": CLEAN.replace(/(yes|no)\n/g, "$1,\n"),
      spaces: CLEAN.replaceAll(",", " , "),
      "all quoted": CLEAN.replace(/[^,\n]+/g, '"$&"'),
      "spaces around quotes": CLEAN.replace(/[^,\n]+/g, ' "$&" '),
      "letter case": CLEAN.replace("yes", "YES").replace("no", "No"),
      "true and false": CLEAN.replaceAll("yes", "TRUE").replace("no", "FALSE"),
      NA: CLEAN.replace(",,", ",NA,"),
      dot: CLEAN.replace(",,", ",.,"),
      exponents: CLEAN.replace("16310", "1.631E+04"),
    }),
  )("gives the same cells: %s", async (_, content) => {
    expect((await read(content)).cells).toEqual(CELLS);
  });

  it("tells what it assumed", async () => {
    expect((await read(CLEAN)).notes).toEqual([]);
    expect((await read(iconv.encode(CLEAN, "windows-1252"))).said).toMatch(/windows-1252.*"Zürich".*encoding/);
    expect((await read(`Title\n${CLEAN}`)).said).toMatch(/line 2.*header_line/);
    expect((await read("a,b\n1,2\n,\n3,4\n\n")).said).toMatch(/Skipped 1 empty row;/);
  });

  it("follows the schema's keys", async () => {
    const polish = iconv.encode("a,b,c\nx\nmiasto:n\nŁódź:1.500\nNA:brak\n", "windows-1250");
    const schema = {
      encoding: "windows-1250",
      delimiter: ":",
      header_line: 3,
      thousands: ".",
      missing_words: ["brak"],
    };
    expect((await read(polish, schema)).cells).toEqual({ miasto: ["Łódź", "NA"], n: [1500, null] });
    const unnamed = await read("1,2\n3,4\n", { header_line: 0, columns: { a: {}, b: {} } });
    expect(unnamed.cells).toEqual({ a: [1, 3], b: [2, 4] });
  });

  it("reads quotes, line ends and delimiters inside cells and names", async () => {
    const { cells } = await read('"hours\r\nworked",note\r\n1,"a, ""b""\r\nc"\r\n2,5\'11"\r\n');
    expect(cells).toEqual({ "hours worked": [1, 2], note: ['a, "b"\nc', "5'11\""] });
  });

  it("reads one column, years as names, and unnamed row names", async () => {
    expect((await read("wage\n1.5\n2\n")).cells).toEqual({ wage: [1.5, 2] });
    expect((await read("id,2019,2020\n1,5,6\n")).names).toEqual(["id", "2019", "2020"]);
    expect((await read(",a\n0,5\n1,6\n")).cells).toEqual({ column_1: [0, 1], a: [5, 6] });
  });
});

describe("what is ambiguous", () => {
  it.each(["a;b\n1.234;1\n56;2\n", "a;b\n1,234;1\n56;2\n", 'a,b\n"1,234",1\n56,2\n'])(
    "stays text: %j",
    async (content) => {
      expect(why(await read(content), "a")).toMatch(/ambiguous.*row 1.*decimal: "\." to read .*decimal: ","/);
    },
  );

  it("is typed by the schema, or by another column even if that is not read", async () => {
    expect((await read("a;b\n1.234;1\n", { decimal: "," })).cells.a).toEqual([1234]);
    expect((await read("a;b\n1.234;1\n", { decimal: "." })).cells.a).toEqual([1.234]);
    const survey = await read("a;b\n1.234;2,5\n", undefined, ["A"]);
    expect(survey.cells).toEqual({ a: [1234] });
    expect(survey.said).toMatch(/"1.234" was read as 1234/);
    expect((await read("a;b\n1.234;2.5\n")).said).toMatch(/"1.234" was read as 1.234/);
  });

  it("never mixes decimal marks in a column", async () => {
    expect(why(await read("a;b\n1.5;1\n2,5;1\n3,5;1\n"), "a")).toMatch(/"1.5" \(row 1\).*same decimal mark/);
  });

  it("names stray text and its rows", async () => {
    const survey = await read("a,b\n1,x\nrefused,y\n3,x\n?,x\n");
    expect(why(survey, "a")).toMatch(/^s.csv: column "a" .* 2 rows: "refused", "\?" \(rows 2, 4\).*columns.a.missing/);
    expect(why(survey, "b")).toMatch(/holds text.*b == "x"/);
  });
});

describe("ids", () => {
  it("stay text when numbers would merge them", async () => {
    const survey = await read("long,padded\n9007199254740993,007\n9007199254740992,7\n");
    expect(survey.cells).toEqual({ long: ["9007199254740993", "9007199254740992"], padded: ["007", "7"] });
    expect(why(survey, "long")).toMatch(/too long/);
    expect(why(survey, "padded")).toMatch(/007 and 7/);
  });

  it("that Excel has rounded are pointed out", async () => {
    expect((await read("id,x\n1.23457E+15,1\n")).said).toMatch(/"id" .* spreadsheet may have rounded/);
  });

  it("lose leading zeros only with a note", async () => {
    const survey = await read("id,x\n007,1\n012,2\n");
    expect(survey.cells.id).toEqual([7, 12]);
    expect(survey.said).toMatch(/Leading zeros.*id/);
    expect((await read("id,x\n007,1\n", { columns: { id: { type: "text" } } })).cells.id).toEqual(["007"]);
  });
});

describe("a file of many blocks", () => {
  const n = 40_000;
  const lines = (line) => Array.from({ length: n }, (_, i) => line(i)).join("\r\n");

  it("keeps the spelling of a column that turns to text in its last row, and a late code page", async () => {
    const content = `a,b,c\r\n${lines((i) => `${i}.50,${i},some longer text`)}\r\nx,7,é\r\n`;
    const { cells } = await read(Buffer.from(content, "latin1"));
    expect([cells.a[1], cells.a[n], cells.b[n - 1], cells.c[n]]).toEqual(["1.50", "x", n - 1, "é"]);
  });

  it("finds a decimal comma that first appears late", async () => {
    const { cells } = await read(`a;b\n${lines((i) => `${i};1`)}\n2,5;1.000\n`);
    expect([cells.a[n], cells.b[n]]).toEqual([2.5, 1000]);
  });

  it("carries a quoted cell from one block to the next", async () => {
    const { cells, notes } = await read(gzipSync(`a,b\n${lines((i) => `${i},"one\r\n\r\ntwo, ""3""\nfour"`)}`));
    expect(cells.a).toEqual(Array.from({ length: n }, (_, i) => i));
    expect([...new Set(cells.b)]).toEqual(['one\n\ntwo, "3"\nfour']);
    expect(notes).toEqual([]);
  });
});

describe("a broken file", () => {
  it.each([
    ["", /is empty/],
    ["a,b\n", /no rows of data/],
    ["1,2\n3,4\n", /numbers where the column names should be.*header_line/],
    ["a,b,c\n1,2,3\n4,5,6\n7,8", /row 3 \("7,8"\) has 2 cells.*cut short/],
    ["a,b\n1,2\n3,4,5\n6,7\n", /row 2 .* has 3 cells/],
    ["a,b,c\n1,2,3\n4,5,5,\n6,7,\n", /row 2 .* has 4 cells/],
    ["a,b\n1,2,5\n3,4,5\n6,7,5\n", /row 1 .* has 3 cells/],
    ['a,b\n1,2\n3,"x\n5,6\n', /row 2 .*quote/],
    ['a,b\n1,"x"y\n3,"z"\n', /row 1 .*quote/],
    ["a,a\n1,2\n", /more than one column called "a"/],
    ["a,b\nx,2\ny,3\nTotal,5\n", /sum of the others/],
    ["a,b\n1,2\n3,4\n5,6\n7,8\n\0\0\0\0", /zero bytes/],
    ["<!DOCTYPE html>\n<html>", /web page/],
    [gzipSync(CLEAN).subarray(0, 40), /truncated or corrupt gzip/],
    [gzipSync("a".repeat(40e6)), /row longer than 32 MB/],
  ])("is refused with its cause (%#)", async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });

  it("never fails with anything but an InputError", async () => {
    const pieces = fc.constantFrom("a", "1", "0", ".", ",", ";", "\t", " ", '"', "\n", "\n", "\r", "é", "-", "#", "NA");
    const check = async (parts) => {
      const outcome = await read(parts.join("")).catch((error) => error);
      expect(outcome instanceof InputError || outcome.table?.numRows > 0, String(outcome.stack)).toBe(true);
    };
    await fc.assert(fc.asyncProperty(fc.array(pieces, { maxLength: 40, size: "max" }), check), {
      seed: 1,
      numRuns: 400,
    });
  });
});

it("reads the same from bytes as through papaparse", () => {
  const digits = fc.stringMatching(/^-?[0-9]{0,17}([.,][0-9]{0,17})?$/);
  const odd = fc.constantFrom("", " ", "NA", ".", "-", "1e5", "+3", " 4 ", "x", 'a"b', '""', "a\nb", "0", "-0", "1.");
  const bare = fc.oneof({ arbitrary: digits, weight: 3 }, { arbitrary: odd, weight: 1 });
  const cell = fc.oneof({ arbitrary: bare, weight: 3 }, { arbitrary: bare.map((text) => `"${text}"`), weight: 1 });
  const row = fc.oneof(
    { arbitrary: fc.tuple(cell, cell, cell), weight: 8 },
    { arbitrary: fc.array(cell, { maxLength: 5 }), weight: 1 },
  );
  const file = fc.record({
    lines: fc.array(row, { maxLength: 4 }),
    delimiter: fc.constantFrom(",", ";", "\t"),
    decimal: fc.constantFrom(".", ",", undefined),
    end: fc.constantFrom("\n", "\r\n", "\r"),
  });
  const check = ({ lines, delimiter, decimal, end }) => {
    const bytes = Buffer.from(lines.map((cells) => cells.join(delimiter) + end).join(""));
    const outcome = (isFast) => {
      const collectors = [false, true, false].map(
        (keepsText) => new CellCollector({ name: "x", decimal, isMissing: missingTest(), keepsText }),
      );
      const rows = new RowCollector("f", collectors, 0);
      try {
        const done = isFast ? scanBytes(bytes, { delimiter, maxCells: 4 }, rows) : 0;
        const rest = scanRecords(rawText(bytes.subarray(done)), { delimiter, maxCells: 4 }, rows);
        return rest || [rows.skipped, collectors.map((cells) => cells.needsRereading || cells.column(rows.rows))];
      } catch (error) {
        return error.message;
      }
    };
    expect(outcome(true)).toEqual(outcome(false));
  };
  fc.assert(fc.property(file, check), { seed: 2, numRuns: 3000 });
});
