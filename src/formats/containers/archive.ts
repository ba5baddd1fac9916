// A zip archive that holds a survey: which of its files are read.
import { join, posix, sep } from "node:path";
import { count, listSome, suggest } from "../../input/phrases.js";
import { type BinaryFile, withBinaryFile, withDecodingErrors } from "../binary/file.js";
import type { FileContents, ReadRequest } from "../reader.js";
import type { ByteSource } from "./source.js";
import { readStacked } from "./stacked-members.js";
import { listZipMembers, type ZipMember } from "./zip.js";

const WORKBOOK_PART = /^(_rels\/\.rels|\[content_types\]\.xml|xl\/workbook\.xml)$/i;
/** Folders, and what macOS and Office leave in them. */
const NOT_CONTENT = /\/$|(^|\/)(__MACOSX\/|\.|~\$)/;
const DATA_FILE =
  /\.(csv|tsv|tab|txt|dat|asc|raw|dta|z?sav|xpt|sas7bdat|rds|rda|rdata|parquet|feather|arrows?|xlsx)(\.(gz|bz2|xz))?$/i;
const DOCUMENTATION = /read.?me|licen[cs]e|code.?book|dictionary|citation|change.?log/i;

function namedMember(file: BinaryFile, members: readonly ZipMember[], given: string): ZipMember {
  const wanted = given.replaceAll("\\", "/");
  const loose = members.filter(({ name }) => `/${name.toLowerCase()}`.endsWith(`/${wanted.toLowerCase()}`));
  const member = members.find(({ name }) => name === wanted) ?? (loose.length === 1 ? loose[0] : undefined);
  if (member) return member;
  const names = (loose.length > 0 ? loose : members).map(({ name }) => name);
  if (loose.length > 0) throw file.fault(`"${given}" could be ${listSome(names)}. Name it with its folder.`);
  throw file.fault(`The archive has no file "${given}". ${suggest(given, names)}`);
}

/** Taking one of several could silently give half of the survey. */
function onlyDataFile(file: BinaryFile, members: readonly ZipMember[]): ZipMember {
  const typed = members.filter(({ name }) => DATA_FILE.test(name));
  const likely = typed.filter(({ name }) => !DOCUMENTATION.test(posix.basename(name)));
  const candidates = members.length === 1 ? members : likely;
  if (candidates.length === 1) return candidates[0];
  if (members.length === 0) throw file.fault("The archive holds no files. Name the survey's data file.");
  const names = (candidates.length > 0 ? candidates : members).map(({ name }) => JSON.stringify(name));
  const found = candidates.length > 0 ? count(names.length, "data file") : "no file that is named like a survey";
  throw file.fault(
    `The archive holds ${found}: ${listSome(names, 20)}. Name one, or several to stack, in the schema as zip_members: [${names[0]}], or with --zip-members for describe and init.`,
  );
}

/** Reads the survey in a zip archive with `read`. Undefined if the archive is a workbook. */
export async function readArchive(
  request: ReadRequest,
  read: (member: ReadRequest) => Promise<FileContents>,
): Promise<FileContents | undefined> {
  const { path, zipMembers = [] } = request;
  return withBinaryFile(request, /\.xls[xm]\b/i.test(path) ? "Excel" : "zip", async (file) => {
    const all = await withDecodingErrors(file, () => listZipMembers(file));
    if (all.some(({ name }) => WORKBOOK_PART.test(name))) return undefined;
    const members = all.filter(({ name }) => !NOT_CONTENT.test(name));
    const chosen =
      zipMembers.length > 0
        ? zipMembers.map((name) => namedMember(file, members, name))
        : [onlyDataFile(file, members)];
    const twice = chosen.find((member, i) => chosen.indexOf(member) < i);
    if (twice) throw file.fault(`"${twice.name}" is named twice, which would count its rows twice. Name it once.`);

    const sourceOf = ({ name, unpack, size }: ZipMember): ByteSource => ({
      path: path + sep + name,
      unpack,
      size,
      sibling(other: string): ByteSource | undefined {
        const wanted = posix.join(posix.dirname(name), other).toLowerCase();
        const found = members.find((member) => member.name.toLowerCase() === wanted);
        return found && sourceOf(found);
      },
    });
    const parts = chosen.map((member) => ({ name: member.name, request: { ...request, ...sourceOf(member) } }));
    const contents = await readStacked(file, parts, read);
    const names = chosen.map(({ name }) => name);
    const isChoiceNoted = zipMembers.length === 0 && members.length > 1;
    const outside = (contents.files ?? []).filter((other) => !join(other).startsWith(join(path) + sep));
    return {
      ...contents,
      format: `${contents.format}, zipped`,
      files: [path, ...outside],
      zipMembers: names,
      notes: [...(isChoiceNoted ? [`Read ${names[0]}, the archive's only data file.`] : []), ...contents.notes],
    };
  });
}
