// Files that no writer at hand produces, built byte by byte; and the limits.
import { readFileSync } from "node:fs";
import { Table, tableToIPC, vectorFromArray } from "apache-arrow";
import fc from "fast-check";
import { afterEach, describe, expect, test } from "vitest";
import { decompressZstd } from "../../src/formats/binary/decompression.js";
import { decimalOfFloat } from "../../src/formats/binary/single-precision.js";
import { LIMITS } from "../../src/input/limits.js";
import { cellsOf, fixture, read, readBytes } from "./binary-reading.js";

const bytesOf = (name) => readFileSync(fixture(name));
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, "latin1")));
const hex = (digits) => Buffer.from(digits.replaceAll(" ", ""), "hex");
const big = (value, length) => hex(value.toString(16).padStart(2 * length, "0"));
const cells = async (reading) => (await reading).columns.map(cellsOf);

function patched(name, patch) {
  const bytes = bytesOf(name);
  patch(bytes);
  return readBytes(name, bytes);
}

describe("Stata", () => {
  /** One variable, most significant byte first. */
  function bigEndianFile(release, type, rows, strls = "") {
    const [name, format, label] = release === 117 ? [33, 49, 81] : [129, 57, 321];
    const short = release === 119 ? 4 : 2;
    const tagged = (tag, ...parts) => join(`<${tag}>`, ...parts, `</${tag}>`);
    const header = [
      tagged("release", `${release}`),
      tagged("byteorder", "MSF"),
      tagged("K", big(1, short)),
      tagged("N", big(rows.length, release === 117 ? 4 : 8)),
      tagged("label", big(0, release === 117 ? 1 : 2)),
      tagged("timestamp", "\0"),
    ];
    return tagged(
      "stata_dta",
      tagged("header", ...header),
      tagged("map", big(0, 112)),
      tagged("variable_types", big(type, 2)),
      tagged("varnames", "x".padEnd(name, "\0")),
      tagged("sortlist", big(0, 2 * short)),
      tagged("formats", big(0, format)),
      tagged("value_label_names", big(0, name)),
      tagged("variable_labels", big(0, label)),
      tagged("characteristics", tagged("ch", big(5, 4), "</ch>")),
      tagged("data", Buffer.concat(rows)),
      tagged("strls", strls),
      tagged("value_labels"),
    );
  }

  test.each([
    [117, 4],
    [118, 2],
    [119, 3],
  ])("big-endian long strings of format %i", async (release, variableBytes) => {
    const cell = (variable, row) => join(big(variable, variableBytes), big(row, 8 - variableBytes));
    const entry = (row, text) => join("GSO", big(1, 4), big(row, release === 117 ? 4 : 8), "\x82", big(4, 4), text);
    const rows = [cell(1, 1), cell(0, 0), cell(1, 3), cell(1, 1)];
    const bytes = bigEndianFile(release, 32768, rows, join(entry(1, "one\0"), entry(3, "two\0")));
    expect(await cells(readBytes("a.dta", bytes))).toEqual([["one", null, "two", "one"]]);
  });

  // The largest value, then ., .a and .z, as Stata's description of the format gives them.
  test.each([
    [65530, 100, "64 65 66 7f"],
    [65529, 32740, "7fe4 7fe5 7fe6 7fff"],
    [65528, 2147483620, "7fffffe4 7fffffe5 7fffffe6 7fffffff"],
    [65527, 2 ** 127 - 2 ** 103, "7effffff 7f000000 7f000800 7f00d000"],
    [65526, 2 ** 1023 - 2 ** 970, "7fdfffffffffffff 7fe0000000000000 7fe0010000000000 7fe01a0000000000"],
  ])("missing values of type %i", async (type, largest, rows) => {
    const bytes = bigEndianFile(118, type, rows.split(" ").map(hex));
    expect(await cells(readBytes("a.dta", bytes))).toEqual([[largest, null, null, null]]);
  });

  test.each([
    [111, 251, "65 7e 7f", [101, 126, null]],
    [111, 252, "7fe5 7ffe 7fff", [32741, 32766, null]],
    [110, 0x62, "65 7e 7f", [101, 126, null]],
    [110, 0x69, "7fe5 7ffe 7fff", [32741, 32766, null]],
    [110, 0x66, "40eb3333 00000000 7f000000", [7.35, 0, null]],
    [113, 251, "64 65 7f", [100, null, null]],
  ])("missing values of format %i, type %i", async (release, type, rows, expected) => {
    const opening = join(big(release, 1), hex("01 01 00 0001 00000003"), big(0, 81 + 18), big(type, 1));
    const bytes = join(opening, "x".padEnd(33, "\0"), big(0, 4 + 12 + 33 + 81 + 5), hex(rows));
    expect(await cells(readBytes("a.dta", bytes))).toEqual([expected]);
  });

  test.each([
    ["Malm\xf6", "Malmö"],
    ["Ume\xe5", "Umeå"],
    ["\xc5", "Å"],
    ["caf\xe9s", "cafés"],
    ["G\xc3\xa4vle \xc3", "Gävle"],
    ["5 \xe2\x82", "5"],
  ])("tells Latin-1 from UTF-8 that is cut short: %j", async (stored, text) => {
    const { columns, notes } = await readBytes("a.dta", bigEndianFile(118, stored.length, [join(stored)]));
    expect(cellsOf(columns[0])).toEqual([text]);
    expect(notes).toHaveLength(Number(stored === text));
  });

  test("rows that fill several blocks", async () => {
    const values = Array.from({ length: 70_000 }, (_, row) => row);
    const rows = values.map((value) => big(value, 4));
    expect(await cells(readBytes("a.dta", bigEndianFile(118, 65528, rows)))).toEqual([values]);
  });

  test.each([0, 4, 6, 2 ** 32 - 1])("a header that states %i of 5 rows is refused", async (rows) => {
    await expect(patched("haven-stata-12.dta", (bytes) => bytes.writeUInt32LE(rows, 6))).rejects.toThrow("corrupt");
    const tagged = patched("haven-stata-14.dta", (bytes) => bytes.writeUInt32LE(rows, bytes.indexOf("<N>") + 3));
    await expect(tagged).rejects.toThrow("corrupt");
  });

  test("other formats are told how to convert", async () => {
    await expect(patched("haven-stata-8.dta", (bytes) => bytes.writeUInt8(105))).rejects.toThrow(/105.*saveold/);
    await expect(patched("haven-stata-14.dta", (bytes) => bytes.write("120", 28))).rejects.toThrow(/120.*saveold/);
  });

  test("the schema's encoding serves only files that state none", async () => {
    const region = (name) => cells(read(fixture(name), { encoding: "cp1251", wanted: (name) => name === "region" }));
    expect(await region("pandas-114-big.dta")).toEqual([["Zьrich", null, "north"]]);
    expect(await region("pandas-118-big.dta")).toEqual([["Zürich", null, "north"]]);
  });

  test("a float gives back the decimal that was typed, and always rounds to itself", () => {
    const typed = fc.tuple(fc.integer({ min: -999_999, max: 999_999 }), fc.integer({ min: 0, max: 12 }));
    const givesBack = ([digits, places]) =>
      decimalOfFloat(Math.fround(digits / 10 ** places)) === digits / 10 ** places;
    fc.assert(fc.property(typed, givesBack), { seed: 1, numRuns: 5000 });
    const roundsBack = (float) => Object.is(Math.fround(decimalOfFloat(float)), float);
    fc.assert(fc.property(fc.float(), roundsBack), { seed: 1, numRuns: 5000 });
  });
});

describe("SPSS", () => {
  const int = (...values) => join(...values.map((value) => big(value >>> 0, 4)));
  const double = (value) => Buffer.from(Float64Array.of(value).buffer).swap64();

  /** One numeric variable with the missing value 9, most significant byte first. */
  function bigEndianFile(compression, rows, ...data) {
    const header = join("$FL2".padEnd(64), int(2, 1, compression, 0, rows), double(100), " ".repeat(84));
    return join(header, int(2, 0, 0, 1, 0x50802, 0x50802), "X       ", double(9), int(999, 0), ...data);
  }

  test("big-endian files, compressed and not", async () => {
    const expected = [[1.5, 2, null, null]];
    const plain = bigEndianFile(0, 4, ...[1.5, 2, 9, -Number.MAX_VALUE].map(double));
    expect(await cells(readBytes("a.sav", plain))).toEqual(expected);
    const compressed = bigEndianFile(1, 4, hex("fd 66 00 6d ff fc 00 00"), double(1.5));
    expect(await cells(readBytes("a.sav", compressed))).toEqual(expected);
  });

  test.each(["US-ASCII", "ANSI_X3.4-1968"])(
    "a file marked %s is read like one that states no encoding",
    async (name) => {
      const header = join("$FL2".padEnd(64), int(2, 1, 0, 0, 1), double(100), " ".repeat(84));
      const variable = join(int(2, 0, 1, 0, 0x50802, 0x50802), "X       ", int(4), "\xc5r \x80");
      const bytes = join(header, variable, int(7, 20, 1, name.length), name, int(999, 0), double(1));
      expect((await readBytes("a.sav", bytes)).columns[0].label).toBe("År €");
      expect((await readBytes("a.sav", bytes, { encoding: "cp1251" })).columns[0].label).toBe("Еr Ђ");
    },
  );

  test("compressed rows that fill several blocks, with their number unknown", async () => {
    const group = join(hex("65 fd 66 00 fd ff 67 fd"), double(0.5), double(1.5), double(2.5));
    const [values] = await cells(readBytes("a.sav", bigEndianFile(1, -1, Buffer.alloc(40_000 * group.length, group))));
    const pattern = [1, 0.5, 2, 1.5, null, 3, 2.5];
    expect(values).toHaveLength(280_000);
    expect(values.every((value, row) => value === pattern[row % 7])).toBe(true);
  });

  test.each(["haven-none.sav", "haven-byte.sav", "haven-zsav.zsav"])(
    "%s must have the rows it states",
    async (name) => {
      for (const rows of [4, 6, 10 ** 6]) {
        await expect(patched(name, (bytes) => bytes.writeInt32LE(rows, 80))).rejects.toThrow(
          /states .* rows but holds 5/,
        );
      }
    },
  );
});

describe("SAS transport", () => {
  const two = join(bytesOf("haven-5.xpt"), bytesOf("haven-short-rows.xpt").subarray(240));

  test("several data sets need a choice", async () => {
    await expect(readBytes("a.xpt", two)).rejects.toThrow(/2 data sets: "WIVES", "SHORT".*sheet/);
    await expect(readBytes("a.xpt", two, { sheet: "shrt" })).rejects.toThrow('Did you mean "SHORT"?');
    expect(await cells(readBytes("a.xpt", two, { sheet: "short" }))).toEqual([[3, 1, 2]]);
    expect(await cells(readBytes("a.xpt", two, { sheet: 1 }))).toEqual(await cells(read(fixture("haven-5.xpt"))));
  });

  test("values follow the order of the variables, whatever the position fields say", async () => {
    const expected = await read(fixture("haven-5.xpt"));
    const reversed = patched("haven-5.xpt", (bytes) => {
      let position = 0;
      for (let j = expected.names.length - 1; j >= 0; j--) {
        bytes.writeUInt32BE(position, 8 * 80 + 140 * j + 84);
        position += bytes.readUInt16BE(8 * 80 + 140 * j + 4);
      }
    });
    expect(await cells(reversed)).toEqual(expected.columns.map(cellsOf));
  });

  test("numbers cut to three bytes", async () => {
    const bytes = bytesOf("haven-short-rows.xpt");
    bytes.writeUInt16BE(3, 8 * 80 + 4);
    hex("411000 c276a0 2e0000 000000 408000").copy(bytes.fill(" ", bytes.length - 80), bytes.length - 80);
    expect(await cells(readBytes("a.xpt", bytes))).toEqual([[1, -118.625, null, 0, 0.5]]);
  });

  test("a stated number of rows is held against the file", async () => {
    const stating = (rows) =>
      patched("haven-8.xpt", (bytes) => bytes.write(rows.padStart(15).padEnd(32), bytes.indexOf("OBSV8") + 28));
    expect((await stating("5")).rows).toBe(5);
    await expect(stating("50")).rejects.toThrow("states 50 rows but holds 5");
  });
});

test("a name that two columns bear is refused only if it is wanted", async () => {
  const table = new Table({ aaa: vectorFromArray([1]), aab: vectorFromArray([2]), other: vectorFromArray([3]) });
  const bytes = Buffer.from(tableToIPC(table, "stream"));
  bytes.write("aaa", bytes.indexOf("aab"));
  await expect(readBytes("a.arrows", bytes)).rejects.toThrow('Two columns are named "aaa"');
  expect(await cells(readBytes("a.arrows", bytes, { wanted: (name) => name === "other" }))).toEqual([[3]]);
});

test("a Parquet page must match its checksum", async () => {
  const changed = patched("pyarrow-pages-1.parquet", (bytes) => bytes.write("x", bytes.indexOf("abcd")));
  await expect(changed).rejects.toThrow("fails its checksum");
});

test("Zstandard frames follow one another, and must have the stated size", () => {
  // One frame of "abc" as it is, and one of "z" four times.
  const frames = hex("28b52ffd 20 03 190000 616263 28b52ffd 20 04 230000 7a");
  expect(Buffer.from(decompressZstd(frames, 7)).toString()).toBe("abczzzz");
  for (const size of [3, 6, 8]) expect(() => decompressZstd(frames, size)).toThrow("wrong size");
});

describe("limits", () => {
  const original = { ...LIMITS };
  afterEach(() => {
    Object.assign(LIMITS, original);
  });
  const compressed = ["haven-zsav.zsav", "duckdb-zstd.parquet", "polars-lz4.feather", "xlsxwriter-shared.xlsx"];
  const all = [...compressed, "haven-stata-14.dta", "haven-byte.sav", "haven-5.xpt"];

  test.each([
    ["surveyColumns", 3, all],
    ["surveyRows", 2, all],
    ["surveyCells", 10, all],
    ["distinctTexts", 2, all],
    ["decompressedBytes", 100, compressed],
  ])("%s", async (limit, value, names) => {
    LIMITS[limit] = value;
    for (const name of names) await expect(read(fixture(name)), name).rejects.toThrow("the limit");
  });
});
