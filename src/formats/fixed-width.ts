import { isAscii, isUtf8 } from "node:buffer";
import { InputError, refuse } from "../input/errors.js";
import type { RowCollector } from "./cell-collector.js";
import { isFilled } from "./csv-records.js";
import type { FileContents, ReadRequest } from "./reader.js";
import { blocksAfter, decodeRaw, rawText, withCellLimit } from "./text-stream.js";
import { readTextTable } from "./text-table.js";

const SAMPLE_ROWS = 1000;

function linesIn(block: Buffer): string[] {
  return rawText(block).split("\n").slice(0, -1);
}

function areEquallyLong(lines: readonly string[]): boolean {
  return new Set(lines.filter(isFilled).map((line) => line.length)).size === 1;
}

/** Reads text whose columns stand at the positions that the schema gives. */
export async function readFixedWidth(request: ReadRequest): Promise<FileContents> {
  const { fields = [] } = request;
  const source = withCellLimit(request, fields.filter(({ name }) => request.wanted(name)).length);
  const blocks = (): AsyncGenerator<Buffer> => blocksAfter(source, request.headerLine ?? 0);

  // Positions count characters, but SAS and Stata pad UTF-8 by bytes: their lines are equally long only in bytes.
  let countsBytes = false;
  function cutterFor(block: Buffer, lines: readonly string[]): (line: string) => string[] {
    const isMultibyte = !isAscii(block) && isUtf8(block);
    countsBytes ||= isMultibyte && areEquallyLong(lines) && !areEquallyLong(lines.map(decodeRaw));
    if (countsBytes || !isMultibyte) return (line) => fields.map(({ start, end }) => line.slice(start, end));
    return (line) => {
      const characters = [...decodeRaw(line)];
      return fields.map(({ start, end }) => Buffer.from(characters.slice(start, end).join("")).toString("latin1"));
    };
  }

  async function scan(rows: RowCollector): Promise<void> {
    const earlierLengths = new Set<number>();
    let [lastLength, longest] = [0, 0];
    for await (const block of blocks()) {
      const lines = linesIn(block);
      const cut = cutterFor(block, lines);
      for (const line of lines) {
        if (!isFilled(line)) {
          rows.skipEmpty();
          continue;
        }
        if (rows.rows > 0) earlierLengths.add(lastLength);
        lastLength = line.length;
        longest = Math.max(longest, lastLength);
        rows.add(cut(line));
      }
    }
    const isCut = lastLength < longest && fields.some(({ end }) => end > lastLength);
    if (isCut && earlierLengths.size === 1 && rows.rows > 2) {
      throw new InputError(
        `${rows.fileName}: the last row has ${lastLength} characters, and all others ${longest}. If the file was cut short, copy it again; otherwise fill the row with spaces.`,
      );
    }
    refuse(
      fields
        .filter(({ start }) => rows.rows > 0 && start >= longest)
        .map(
          ({ name, start }) =>
            `${rows.fileName}: column "${name}" starts at character ${start + 1}, but no line is longer than ${longest}. Correct its position in the schema.`,
        ),
    );
  }

  let sample: string[][] = [];
  for await (const block of blocks()) {
    const lines = linesIn(block);
    sample = lines.filter(isFilled).slice(0, SAMPLE_ROWS).map(cutterFor(block, lines));
    break;
  }
  const names = fields.map(({ name }) => name);
  return readTextTable(request, { format: "Fixed-width text", names, header: [], sample, scan });
}
