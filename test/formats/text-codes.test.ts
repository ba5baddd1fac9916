import fc from "fast-check";
import { expect, test } from "vitest";
import { TextCodes } from "../../src/formats/text-codes.js";

test("texts are numbered as a Set would order them, from strings and from bytes alike", () => {
  const texts = fc.array(fc.oneof(fc.string({ unit: "grapheme", maxLength: 3 }), fc.nat(300).map(String)), {
    maxLength: 500,
    size: "max",
  });
  const property = fc.property(texts, (all) => {
    const known = new TextCodes();
    const codes = all.map((text, i) =>
      i % 2 ? known.codeOf(text) : known.codeOfBytes(Buffer.from(`x${text}`), 1, 1 + Buffer.byteLength(text)),
    );
    const distinct = [...new Set(all)];
    expect(known.textMaker()()).toEqual(distinct);
    expect(codes).toEqual(all.map((text) => distinct.indexOf(text)));
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});
