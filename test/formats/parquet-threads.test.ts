import { expect, it, vi } from "vitest";
import { THREADS_FROM } from "../../src/formats/parquet/columns.js";
import { cellsOf, FIXTURES, fixture, read } from "./binary-reading.js";

const plainly = ({ columns, ...rest }) => ({ ...rest, columns: columns.map((own) => [own.kind, cellsOf(own)]) });

// The fixtures have long integers, dates, decimals and delta encodings, some of which a worker must hand back.
it.each(FIXTURES.filter((name) => name.endsWith(".parquet")))("reads %s alike on one thread and two", async (name) => {
  const alone = await read(fixture(name));
  const threshold = vi.spyOn(THREADS_FROM, "cells", "get").mockReturnValue(0);
  const reports = [];
  const shared = await read(fixture(name), { threads: 2, onProgress: (progress) => reports.push(progress) });
  threshold.mockRestore();
  expect(plainly(shared)).toEqual(plainly(alone));
  expect(shared.columns.some(({ values }) => values?.buffer instanceof SharedArrayBuffer)).toBe(true);
  expect(reports.at(-1).done).toBe(reports.at(-1).total);
});
