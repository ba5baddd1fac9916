import { crc32, deflateRawSync } from "node:zlib";

const little = (...fields) =>
  Buffer.concat(
    fields.map(([value, length]) => {
      const bytes = Buffer.alloc(length);
      bytes.writeUIntLE(value, 0, length);
      return bytes;
    }),
  );

/** A zip archive of `{ name: content }`. `statedSizes` replace the true sizes of some members. */
export function zipOf(members, statedSizes = {}) {
  const [bodies, directory] = [[], []];
  let offset = 0;
  for (const [path, content] of Object.entries(members)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(content)];
    const stored = deflateRawSync(bytes);
    const size = statedSizes[path] ?? bytes.length;
    const common = little(
      [20, 2],
      [0x800, 2],
      [8, 2],
      [0, 4],
      [crc32(bytes), 4],
      [stored.length, 4],
      [size, 4],
      [name.length, 4],
    );
    directory.push(Buffer.from("PK\x01\x02\x14\0"), common, Buffer.alloc(10), little([offset, 4]), name);
    bodies.push(Buffer.from("PK\x03\x04"), common, name, stored);
    offset += 30 + name.length + stored.length;
  }
  const [list, entries] = [Buffer.concat(directory), Object.keys(members).length];
  const end = little([0, 4], [entries, 2], [entries, 2], [list.length, 4], [offset, 4], [0, 2]);
  return Buffer.concat([...bodies, list, Buffer.from("PK\x05\x06"), end]);
}

const relationship = (type, target) =>
  `<Relationships><Relationship Id="a" Type="http://x/${type}" Target="${target}"/></Relationships>`;

/** The parts of a workbook with one sheet, whose column x has these cells. */
export function workbookParts(cells, { folder = "xl/", sheet = "worksheets/sheet1.xml", target = sheet } = {}) {
  const rows = ['<c t="inlineStr"><is><t>x</t></is></c>', ...cells].map((cell) => `<row>${cell}</row>`);
  return {
    "_rels/.rels": relationship("officeDocument", `${folder}workbook.xml`),
    [`${folder}workbook.xml`]: '<workbook><sheets><sheet name="a" r:id="a"/></sheets></workbook>',
    [`${folder}_rels/workbook.xml.rels`]: relationship("worksheet", target),
    [folder + sheet]: `<worksheet><sheetData>${rows.join("")}</sheetData></worksheet>`,
  };
}
