import { readFileSync } from "node:fs";
import { deflateSync, gzipSync } from "node:zlib";
import { afterEach, describe, expect, test, vi } from "vitest";
import { uncompressed } from "../../src/formats/containers/compression.js";
import { LIMITS } from "../../src/input/limits.js";
import { randomStream } from "../../src/numerics/random.js";
import { read, saved } from "../survey/fixtures.js";
import { fixture } from "./binary-reading.js";
import { workbookParts, zipOf } from "./zip-writer.mjs";

const MB = 2 ** 20;
const original = { ...LIMITS };
afterEach(() => {
  Object.assign(LIMITS, original);
  vi.unstubAllEnvs();
});

describe("gzip", () => {
  test.each([
    "haven-stata-14.dta",
    "haven-byte.sav",
    "haven-zsav.zsav",
    "haven-8.xpt",
    "duckdb-zstd.parquet",
    "polars-lz4.feather",
    "labelled.arrows",
    "xlsxwriter-shared.xlsx",
  ])("%s reads the same in one member, in several, and gzipped twice", async (name) => {
    const bytes = readFileSync(fixture(name));
    const { cells, format } = await read(bytes);
    expect(await read(gzipSync(bytes))).toMatchObject({ cells, format: `${format}, gzipped` });
    const members = [bytes.subarray(0, 0), bytes.subarray(0, 3), bytes.subarray(3)].map((part) => gzipSync(part));
    expect((await read(Buffer.concat(members))).cells).toEqual(cells);
    expect((await read(gzipSync(gzipSync(bytes)))).cells).toEqual(cells);
    await expect(read(gzipSync(bytes).subarray(0, -6))).rejects.toThrow("truncated or corrupt gzip");
  });

  test("says what to do without a temporary folder", async () => {
    vi.stubEnv("TMPDIR", fixture("no-such-folder"));
    vi.stubEnv("TEMP", fixture("no-such-folder"));
    await expect(read(gzipSync(readFileSync(fixture("haven-8.xpt"))))).rejects.toThrow("Set TMPDIR");
  });
});

// Written by Python's bz2 and lzma: the header "a,b", and the row "1,2".
describe.each([
  [
    "bzip2",
    "425a683931415926535903433ae000000151000010000430002000219a68334d173c5dc914e142400d0ceb80",
    "425a68393141592653597453704900000158000010000430002000219a68334d173c5dc914e14241d14dc124",
  ],
  [
    "xz",
    "fd377a585a000004e6d6b4460200210116000000742fe5a3010003612c620a000f3f2aecc5dd331600011c046f2c9cc11fb6f37d010000000004595a",
    "fd377a585a000004e6d6b4460200210116000000742fe5a3010003312c320a002d27766aadc74e5900011c046f2c9cc11fb6f37d010000000004595a",
  ],
])("%s", (name, header, row) => {
  test("of several streams is read whole or refused, never in part", async () => {
    const reading = read(Buffer.from(header + row + row, "hex"));
    if (name === "xz") await expect(reading).rejects.toThrow("joins several xz files");
    else expect((await reading).cells).toEqual({ a: [1, 1], b: [2, 2] });
    await expect(read(Buffer.from(header.slice(0, -4), "hex"))).rejects.toThrow(`corrupt ${name} file (unexpected end`);
  });
});

describe("a file that inflates past the limits", () => {
  const RATIO = /more than 500 times their size, the limit/;
  const repeated = (bytes, times) => Buffer.alloc(bytes.length * times, bytes);
  const member = gzipSync(Buffer.alloc(4 * MB, "1,2\n"));
  const { uniform } = randomStream(1, "incompressible");
  const noise = Buffer.from(Uint8Array.from({ length: MB / 4 }, () => 256 * uniform()));

  async function bytesBeforeRefusal(content, message) {
    let bytes = 0;
    const drain = async () => {
      for await (const piece of uncompressed({ path: saved(content) }, "gzip").unpack()) bytes += piece.length;
    };
    await expect(drain()).rejects.toThrow(message);
    return bytes;
  }

  test("gzip of many members is refused after a few of them", async () => {
    const bomb = Buffer.concat([gzipSync("a,b\n"), repeated(member, 1000)]);
    expect(await bytesBeforeRefusal(bomb, RATIO)).toBeLessThan(35 * MB);
    LIMITS.deflateAllowance = MB;
    await expect(read(bomb)).rejects.toThrow(RATIO);
    const stata = gzipSync(readFileSync(fixture("haven-stata-14.dta")));
    await expect(read(Buffer.concat([stata, bomb]))).rejects.toThrow(RATIO);
  });

  test("ordinary data at the start do not hide it", async () => {
    LIMITS.deflateAllowance = MB;
    const bomb = Buffer.concat([gzipSync(noise), repeated(member, 10)]);
    expect(await bytesBeforeRefusal(bomb, RATIO)).toBeLessThan(4 * MB);
  });

  test("within the ratio, it is counted to the end before it is parsed", async () => {
    const content = repeated(gzipSync(Buffer.concat([noise.subarray(0, 5000), Buffer.alloc(MB - 5000)])), 20);
    Object.assign(LIMITS, { deflateAllowance: MB, decompressedBytes: 19 * MB });
    expect(await bytesBeforeRefusal(content, /inflates to more than .* GB, the limit/)).toBeLessThan(3 * MB);
    LIMITS.decompressedBytes = 20 * MB;
    let bytes = 0;
    for await (const piece of uncompressed({ path: saved(content) }, "gzip").unpack()) bytes += piece.length;
    expect(bytes).toBe(20 * MB);
  });

  test("within the ratio, text with too many cells is refused before it is parsed", async () => {
    // The parser would refuse the row of three cells, which comes long before the limit on cells.
    const rows = (text) => gzipSync(Buffer.alloc(MB / 64, text));
    const content = Buffer.concat([
      gzipSync("a,b\n"),
      repeated(rows("1,2\n"), 200),
      gzipSync("1,2,3\n"),
      repeated(rows("1,2\n"), 400),
    ]);
    LIMITS.deflateAllowance = MB;
    await expect(read(content)).rejects.toThrow("has 3 cells");
    LIMITS.surveyCells = 4_000_000;
    await expect(read(content)).rejects.toThrow("4,000,000 cells to read, the limit");
  });

  test("xlsx is refused whether or not it states its true size", async () => {
    LIMITS.statedAllowance = MB / 4;
    const parts = workbookParts([`<c><v>1</v></c>${"<a/>".repeat(2 * MB)}`]);
    await expect(read(zipOf(parts))).rejects.toThrow(RATIO);
    await expect(read(zipOf({ ...parts, noise }))).rejects.toThrow(RATIO);
    await expect(read(zipOf(parts, { "xl/worksheets/sheet1.xml": 1000 }))).rejects.toThrow(/the limit|longer than/);
    const small = zipOf(workbookParts(["<c><v>1</v></c>"]), { "xl/worksheets/sheet1.xml": 10 });
    await expect(read(small)).rejects.toThrow("longer than the archive states");
  });

  /** The dictionary of a real .zsav file, then blocks of 4 MB of codes for the number 1. */
  function zsavOf(blocks, statedSize) {
    const real = readFileSync(fixture("haven-zsav.zsav"));
    const start = real.indexOf(Buffer.from("e703000000000000", "hex")) + 8;
    const block = deflateSync(Buffer.alloc(4 * MB, 101));
    const wide = (...values) => Buffer.from(BigInt64Array.from(values, BigInt).buffer);
    const pair = (...values) => Buffer.from(Uint32Array.from(values).buffer);
    const entry = (_, i) => [wide(0, start + 24 + i * block.length), pair(statedSize, block.length)];
    return Buffer.concat([
      real.subarray(0, start),
      wide(start, start + 24 + blocks * block.length, 24 + 24 * blocks),
      repeated(block, blocks),
      wide(-100, 0),
      pair(statedSize, blocks),
      ...Array.from({ length: blocks }, entry).flat(),
    ]);
  }

  test("zsav is refused whether or not it states its true size", async () => {
    await expect(read(zsavOf(100, 4 * MB))).rejects.toThrow(RATIO);
    await expect(read(zsavOf(100, 1000))).rejects.toThrow("cannot be decompressed");
  });

  // Each holds 300 MB of zeros, and is written by make-troublesome-fixtures.py.
  test.each(["zeros.parquet", "zeros.feather"])("%s is refused before anything is decompressed", async (name) => {
    LIMITS.cellAllowance = MB;
    const bytes = readFileSync(fixture(name));
    // Without its first Zstandard frame, any attempt to decompress would give another message.
    bytes.writeUInt32BE(0, bytes.indexOf(Buffer.from("28b52ffd", "hex")));
    await expect(read(bytes)).rejects.toThrow(RATIO);
    // Its zeros are cells, so with the usual allowance it gets as far as that.
    LIMITS.cellAllowance = original.cellAllowance;
    await expect(read(bytes)).rejects.toThrow("truncated or corrupt");
  });

  test("a sequence in an R file counts as what it inflates to", async () => {
    const bytes = readFileSync(fixture("r-3.rds"));
    Object.assign(LIMITS, { compressionRatio: 0, columnarAllowance: 100 });
    await expect(read(bytes)).rejects.toThrow("times their size");
  });
});
