// An extract from IPUMS is a text file and its codebook. Either may be named, and the other is found beside it.
import { basename } from "node:path";
import { InputError } from "../input/errors.js";
import { displayPath, requireFile } from "../input/files.js";
import { listSome } from "../input/phrases.js";
import { finishContents, wantedVariables } from "./binary/contents.js";
import { FileFaults } from "./binary/file.js";
import { textFieldDecoder } from "./binary/strings.js";
import { type ByteSource, siblingOf } from "./containers/source.js";
import { type Codebook, isCodebook, readCodebook } from "./ipums/codebook.js";
import { extractField, valueLabelsOf } from "./ipums/fields.js";
import { hierarchyOf } from "./ipums/hierarchy.js";
import { RecordScanner } from "./ipums/records.js";
import type { FileContents, ReadRequest } from "./reader.js";
import type { Column } from "./table.js";
import { missingTest } from "./text-column.js";
import { blocksAfter, firstBlockText, withCellLimit } from "./text-stream.js";

/** The data file that a codebook describes, or undefined if the source is no codebook. */
export async function dataOfCodebook(
  source: ByteSource,
): Promise<{ data: ByteSource; codebook: Codebook } | undefined> {
  if (!(await isCodebook(source))) return undefined;
  const codebook = await readCodebook(source);
  const stem = basename(source.path).replace(/\.xml(\.\w+)?$/i, "");
  // Only a name is taken from the codebook, so that it cannot lead to a file in another folder.
  const stated = codebook.dataFile.split(/[\\/]/).at(-1) || `${stem}.dat`;
  const names = [...new Set([`${stem}.dat`, stated, `${stem}.csv`])].flatMap((name) => [name, `${name}.gz`]);
  const data = names.map((name) => siblingOf(source, name)).find((found) => found && found.path !== source.path);
  if (data) return { data, codebook };
  throw new InputError(
    `${displayPath(source.path)} is a codebook, and its data are not beside it. Put ${stated} or ${stated}.gz in the same folder; or name the data, and give the codebook in the schema as "codebook".`,
  );
}

/** The codebook that the schema names, or else NAME.xml beside NAME.dat. */
export async function codebookOfData(request: ReadRequest): Promise<Codebook | undefined> {
  const { codebook: path } = request;
  if (path !== undefined) {
    requireFile(path);
    if (await isCodebook({ path })) return readCodebook({ path });
    throw new InputError(
      `${displayPath(path)} is not a DDI codebook. On the extract's page, save the link "DDI" as a file.`,
    );
  }
  const source = siblingOf(request, basename(request.path).replace(/\.dat(\.\w+)?$/i, ".xml"));
  return source && (await isCodebook(source)) ? readCodebook(source) : undefined;
}

function missingCodeNotes({ variables }: Codebook, columns: readonly Column[]): string[] {
  const read = new Set(columns.map(({ name }) => name));
  const marked = variables.flatMap(({ name, categories }) => {
    const codes = categories.filter(({ isMissing }) => isMissing).map(({ code }) => code);
    return read.has(name) && codes.length > 0 ? `${name} (${listSome(codes)})` : [];
  });
  if (marked.length === 0) return [];
  return [
    `The codebook marks codes as missing, which are values until the schema lists them under "missing": ${listSome(marked)}.`,
  ];
}

async function readRecords(request: ReadRequest, codebook: Codebook): Promise<FileContents> {
  const file = new FileFaults(request.path, "IPUMS");
  const unplaced = codebook.variables.find(({ start, end }) => !(start >= 0 && end > start));
  if (unplaced) {
    throw new InputError(
      `${displayPath(codebook.path)} gives no valid position for "${unplaced.name}". Use the codebook of the fixed-width extract.`,
    );
  }
  const hierarchy = hierarchyOf(file, codebook, request.sheet);
  const offered = new Set(hierarchy.levels.flatMap(({ variables }) => variables));
  const variables = codebook.variables.filter((variable) => offered.has(variable));
  // The stated ISO-8859-1 is a default that text saved again as UTF-8 no longer has, so it is found out instead.
  const stated = /^(|iso-8859-1)$/i.test(codebook.encoding) ? undefined : codebook.encoding;
  const strings = textFieldDecoder(file, stated, request.encoding);
  const ruleFor = request.columnOptions?.(variables.map(({ name }) => name));
  const isUsualMissing = missingTest(request.missingWords);
  const fields = wantedVariables(file, variables, request).map((variable) => {
    const rule = ruleFor?.(variable.name);
    const isOwnMissing = missingTest(rule?.missing ?? []);
    return extractField(file, variable, strings, rule?.type, (text) => isUsualMissing(text) || isOwnMissing(text));
  });
  const scanner = new RecordScanner(file, codebook.path, hierarchy, fields);
  const { path, unpack } = request;
  for await (const block of blocksAfter(withCellLimit({ path, unpack }, fields.length), 0)) scanner.scan(block);
  const notes = [...scanner.finish(), ...(codebook.encoding ? [] : strings.notes())];
  const builders = fields.map(({ builder }) => builder);
  return finishContents("IPUMS fixed-width text", scanner.rows, variables, builders, notes);
}

/** An extract that was ordered as CSV has its decimal points, and takes only labels from the codebook. */
async function readLabelledCsv(request: ReadRequest, { variables }: Codebook): Promise<FileContents> {
  const contents = await (await import("./csv.js")).readCsv(request);
  const byName = new Map(variables.map((variable) => [variable.name.toLowerCase(), variable]));
  const columns = contents.columns.map((column): Column => {
    const variable = byName.get(column.name.toLowerCase());
    const labelled = { ...column, label: variable?.label || undefined };
    const valueLabels = variable ? valueLabelsOf(variable) : [];
    return labelled.kind === "number" && valueLabels.length > 0 ? { ...labelled, valueLabels } : labelled;
  });
  return { ...contents, columns };
}

export async function readIpums(request: ReadRequest, codebook: Codebook): Promise<FileContents> {
  const [, firstName] = /^"?([a-z_]\w*)"?[,;\t\n]/i.exec(await firstBlockText(request)) ?? [];
  const hasHeader = codebook.variables.some(({ name }) => name.toLowerCase() === firstName?.toLowerCase());
  const contents = await (hasHeader ? readLabelledCsv : readRecords)(request, codebook);
  const notes = [...contents.notes, ...missingCodeNotes(codebook, contents.columns)];
  return { ...contents, notes, files: [request.path, codebook.path] };
}
