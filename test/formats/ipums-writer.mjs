// A synthetic extract in the layout of IPUMS.

const variable = ([name, rectype, start, end, { dcml = 0, type = "numeric", codes = {}, more = "" } = {}]) => `
    <var ID="${name}" dcml="${dcml}" name="${name}" rectype="${rectype}">
      <location EndPos="${end}" StartPos="${start}" width="${end - start + 1}"/>
      <labl>About ${name}</labl>${more}
      ${Object.entries(codes)
        .map(([code, label]) => `<catgry><catValu>${code}</catValu><labl>${label}</labl></catgry>`)
        .join("")}
      <varFormat schema="other" type="${type}"/>
    </var>`;

const group = ([type, label], i) =>
  `<recGrp ${i > 0 ? 'keyvar="SERIAL" ' : ""}recidvar="RECTYPE" rectype="${type}"><labl>${label} Record</labl></recGrp>`;

export const codebookOf = (variables, groups = {}) => `<?xml version="1.0" encoding="UTF-8"?>
<codeBook version="2.5" xmlns="ddi:codebook:2_5">
  <fileDscr><fileTxt>
    <fileName>extract.dat</fileName>
    <fileStrc>${Object.entries(groups).map(group).join("")}</fileStrc>
    <fileType charset="ISO-8859-1">ISO-8859-1 data file</fileType>
  </fileTxt></fileDscr>
  <dataDscr>${variables.map(variable).join("")}
  </dataDscr>
</codeBook>
`;

export const CODEBOOK = codebookOf(
  [
    ["RECTYPE", "H P A", 1, 1, { codes: { 1: "Household", 2: "Person", 3: "Activity" } }],
    ["SERIAL", "H P A", 2, 3],
    ["CITY", "H", 4, 5, { codes: { "00": "Rural", "01": "City &amp; suburbs" } }],
    ["WAGE", "P", 4, 7, { dcml: 2, more: "<codInstr><![CDATA[Codes99.99 = N.I.U.\n98 = unclear]]></codInstr>" }],
    ["TOWN", "P", 8, 11, { type: "character" }],
    ["GAP", "P", 12, 14],
    ["MINUTES", "A", 4, 6],
  ],
  { H: "Household", P: "Person", A: "Activity" },
);

export const RECORDS = [
  "10101",
  "2010735Umeå-02",
  "301060",
  "301120",
  "201    Lund  7",
  "10200",
  "10300",
  "2039999    000",
  "303015",
];
